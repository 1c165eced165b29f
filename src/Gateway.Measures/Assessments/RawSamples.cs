using System.Threading.Channels;
using Gateway.Motion;
using Gateway.Recordings;
using Microsoft.Extensions.Logging;

namespace Gateway.Measures.Assessments;

/// <summary>
/// Keeps an assessment's samples as recordings. Another thread writes them, so a slow disk never holds up measuring.
/// </summary>
internal sealed class RawSamples
{
    /// <summary>Half a minute of four sensors.</summary>
    private const int MostWaiting = 30 * 4 * Grid.RateHz;

    /// <summary>The writer wakes this often, in ticks, which is also the most that a power cut loses.</summary>
    private const int WriteEveryTicks = 2 * Grid.RateHz;

    private readonly Channel<(Site Site, ImuSample Sample)> _waiting = Channel.CreateBounded<(Site, ImuSample)>(MostWaiting);
    private readonly Channel<bool> _nudges = Channel.CreateBounded<bool>(1);
    private readonly AssessmentScope _scope;
    private readonly ILogger _log;
    private int _ticks;
    private volatile bool _hasWarned;

    private RawSamples(AssessmentScope scope, string directory)
    {
        (_scope, _log) = (scope, AssessmentLog.For(scope.Context));
        Written = Task.Run(() => WriteAsync(directory));
    }

    /// <summary>Completes after <see cref="Close"/>, and never fails.</summary>
    public Task Written { get; }

    /// <summary>Null when there is nowhere to keep them.</summary>
    public static RawSamples? Open(AssessmentScope scope) =>
        scope.Context.PatientDirectory is { } patient ? new(scope, Path.Combine(patient, "assessments", scope.Id)) : null;

    public void Add(double timeS)
    {
        foreach (var site in _scope.Sensors.InUse)
        {
            if (_scope.Sensors[site] is { } sample && !_waiting.Writer.TryWrite((site, sample with { TimeS = timeS })))
                Warn("the disk is too slow");
        }

        if (++_ticks % WriteEveryTicks == 0) _nudges.Writer.TryWrite(true);
    }

    public void Close() => _nudges.Writer.TryComplete();

    private async Task WriteAsync(string directory)
    {
        var writers = new Dictionary<Site, RecordingWriter>();
        try
        {
            try
            {
                Directory.CreateDirectory(directory);
                await foreach (var _ in _nudges.Reader.ReadAllAsync()) WriteWaiting(writers, directory);
                WriteWaiting(writers, directory);
            }
            finally
            {
                foreach (var writer in writers.Values) writer.Dispose();
            }
        }
        catch (Exception fault) when (fault is IOException or UnauthorizedAccessException)
        {
            Warn(fault.Message);
        }
    }

    private void WriteWaiting(Dictionary<Site, RecordingWriter> writers, string directory)
    {
        while (_waiting.Reader.TryRead(out var next))
        {
            if (!writers.TryGetValue(next.Site, out var writer))
            {
                var path = Path.Combine(directory, $"{next.Site.Name()}.csv.gz");
                writers[next.Site] = writer =
                    new(path, next.Sample.Marks | SampleMarks.Saturated, _scope.Context.IsSimulated, withLoss: true);
            }

            writer.Write(next.Sample);
        }

        foreach (var writer in writers.Values) writer.Flush();
    }

    private void Warn(string cause)
    {
        if (!_hasWarned) _log.RawSamplesLost(_scope.Id, cause);
        _hasWarned = true;
    }
}
