using System.Runtime.InteropServices;
using Gateway.Motion;
using Gateway.Recordings;
using Gateway.Sensors;
using Microsoft.Extensions.Logging;

namespace Gateway.Pipeline.Live;

/// <summary>Plays recordings into the live pipeline at their own pace, once, keeping their relative timing.</summary>
internal sealed partial class Replay(RecordingSet recordings, SteadyClock clock, ILogger log)
{
    private const double StepS = 0.1, SilentAfterS = 2;

    // All sites begin together on a whole second, so that their ticks and seconds are those that `analyze` would count.
    private readonly Lazy<double> _zeroS = new(() => Math.Ceiling(clock.NowS));

    public SampleSource SourceOf(SiteRecording recording) => async (inlet, stop) =>
    {
        inlet.IsReplaying = true;
        try
        {
            await PlayAsync(recordings.Read(recording, _zeroS.Value), recording.RateHz, inlet, stop);
            inlet.OnCondition(new SensorCondition(LinkState.Ended));
            foreach (var note in recording.Files.SelectMany(file => file.Notes)) LogNote(log, note);
        }
        catch (BadInputException fault)
        {
            inlet.OnCondition(new SensorCondition(LinkState.Faulty) { Problem = fault.Message });
            LogBroken(log, fault.Message);
        }

        inlet.IsReplaying = false;
        await inlet.ReplayAsync([], stop);
    };

    private async Task PlayAsync(IEnumerable<ImuSample> samples, double rateHz, SensorInlet inlet, CancellationToken stop)
    {
        var streaming = new SensorCondition(LinkState.Streaming) { MeasuredRateHz = rateHz };
        var due = new List<ImuSample>();
        var endS = _zeroS.Value;
        foreach (var sample in samples)
        {
            if (sample.TimeS >= endS - 1e-6)
            {
                await SendAsync();
                endS = (Math.Floor(sample.TimeS / StepS + 1e-5) + 1) * StepS;

                // Through a gap in the recording, this site is as silent as a sensor would be.
                inlet.IsReplaying = endS - clock.NowS < SilentAfterS;
                inlet.OnCondition(inlet.IsReplaying ? streaming : new SensorCondition(LinkState.NoSignal));
            }

            due.Add(sample);
        }

        await SendAsync();

        async Task SendAsync()
        {
            if (due.Count == 0) return;
            if (endS - clock.NowS is > 0 and var waitS) await Task.Delay(TimeSpan.FromSeconds(waitS), clock.Time, stop);
            await inlet.ReplayAsync(CollectionsMarshal.AsSpan(due), stop);
            due.Clear();
        }
    }

    [LoggerMessage(1301, LogLevel.Error, "Replay has stopped. Mend the file and restart: {Fault}")]
    private static partial void LogBroken(ILogger log, string fault);

    [LoggerMessage(1302, LogLevel.Warning, "A replayed file has a flaw; mend it if it matters: {Note}")]
    private static partial void LogNote(ILogger log, string note);
}
