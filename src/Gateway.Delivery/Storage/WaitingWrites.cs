using Gateway.Pipeline.Results;

namespace Gateway.Delivery.Storage;

/// <summary>What has been handed in and is not yet on the disk. Bounded: when it is full, new results are dropped.</summary>
internal sealed class WaitingWrites
{
    /// <summary>Some hours of records, for a disk that is full or hangs.</summary>
    public const int MostBytes = 8_000_000;

    private const int OverheadBytes = 150, MostAnswers = 100;

    private readonly Lock _gate = new();
    private readonly List<Result> _results = [];
    private readonly List<Answer> _answers = [];
    private long _bytes;

    /// <summary>Records that there was no room for.</summary>
    public long DroppedRecords { get; private set; }

    public int RecordCount
    {
        get
        {
            lock (_gate) return _results.Count(result => result.Kind == ResultKind.Record);
        }
    }

    public void Add(Result result)
    {
        // The message object is for observers; only its JSON need stay in memory.
        result = result with { Payload = result.Json };
        lock (_gate)
        {
            var replaced = _results.FindLastIndex(earlier => Replaces(result, earlier));
            if (replaced >= 0) RemoveAt(replaced);

            // There is at most one kept value of each name, and a command may have been promised its place.
            if (_bytes + SizeOf(result) <= MostBytes || result.Kind == ResultKind.Kept)
            {
                _results.Add(result);
                _bytes += SizeOf(result);
            }
            else if (result.Kind == ResultKind.Record)
            {
                DroppedRecords++;
            }
        }
    }

    public void Add(Answer answer)
    {
        lock (_gate)
        {
            if (_answers.Count == MostAnswers) _answers.RemoveAt(0);
            _answers.Add(answer);
        }
    }

    public bool HoldsKept(string name)
    {
        lock (_gate) return _results.Exists(result => result.Kind == ResultKind.Kept && result.Name == name);
    }

    public Answer? AnswerTo(string transaction)
    {
        lock (_gate) return _answers.Find(answer => answer.Transaction == transaction);
    }

    /// <summary>The oldest of what waits. It stays here until <see cref="Forget"/>, in case the write fails.</summary>
    public (Result[] Results, Answer[] Answers) Peek(int mostResults)
    {
        // An answer says that its command's results are stored, so it never goes before them.
        lock (_gate) return ([.. _results.Take(mostResults)], _results.Count <= mostResults ? [.. _answers] : []);
    }

    public void Forget(Result[] results, Answer[] answers)
    {
        lock (_gate)
        {
            foreach (var result in results)
            {
                // Only the front can have been written; a draft that is not there has been replaced meanwhile.
                if (_results is [var first, ..] && ReferenceEquals(first, result)) RemoveAt(0);
            }

            _answers.RemoveAll(answers.Contains);
        }
    }

    private static bool Replaces(Result later, Result earlier) => later.Name == earlier.Name && earlier.Kind switch
    {
        ResultKind.Draft => later.Kind != ResultKind.Kept && later.Stamp == earlier.Stamp,
        ResultKind.Kept => later.Kind == ResultKind.Kept,
        _ => false,
    };

    private static int SizeOf(Result result) => result.Json.Length + OverheadBytes;

    private void RemoveAt(int index)
    {
        _bytes -= SizeOf(_results[index]);
        _results.RemoveAt(index);
    }
}
