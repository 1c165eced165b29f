using Gateway.Messages;

namespace Gateway.Worker.Analysis;

/// <summary>Says once what the repetitions' joints found wrong with the way the sensors were worn.</summary>
internal sealed class WearNotes
{
    private readonly OrderedDictionary<string, int> _repetitionsByMessage = [];
    private int _valid;

    public void Add(Repetition repetition)
    {
        if (repetition.Valid) _valid++;
        foreach (var fault in repetition.Joints?.Faults ?? [])
            _repetitionsByMessage[fault.Message] = _repetitionsByMessage.GetValueOrDefault(fault.Message) + 1;
    }

    public List<string> Lines() => _repetitionsByMessage.Count == 0 ? [] :
    [
        .. _repetitionsByMessage.Select(note => $"In {note.Value} of {_valid} valid repetitions: {note.Key}"),
        "No severity is estimated from this assessment.",
    ];
}
