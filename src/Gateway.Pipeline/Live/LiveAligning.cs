using System.Threading.Channels;
using Gateway.Motion;
using Gateway.Pipeline.Stages;
using Gateway.Sensors;

namespace Gateway.Pipeline.Live;

/// <summary>The aligning stage in real time: it decides when a site has been waited for long enough.</summary>
internal sealed class LiveAligning(Aligner aligner, IReadOnlyList<SensorInlet> inlets, SteadyClock clock)
{
    /// <summary>How often a null arrives in the inbox, so that time goes on while every sensor is silent.</summary>
    public static readonly TimeSpan Beat = TimeSpan.FromMilliseconds(250);

    // Radio stalls last a few tenths of a second. Silence is counted in beats, not by the clock, so that a pause of the
    // whole process is not blamed on the sensors.
    private const int MostSilentBeats = 4;

    // Some sensors hold samples back for a frame of 2 s. One whose samples came that old is waited for that much longer.
    private const double LongestFrameS = 2.5;

    // A site that keeps sending, but this far behind the clock or another site, would hold up all the rest.
    private const int MostTicksBehindClock = 5 * Grid.RateHz, MostTicksBehindOthers = 30 * Grid.RateHz;

    // With every sensor silent, the grid trails the clock by enough for the first samples of one that returns.
    private const int SilentTrailTicks = 2 * Grid.RateHz;

    // Waking the measures ten times a second is cheap, and a whole second still goes out with its last tick.
    private const int TicksInStep = 10;

    /// <summary>Below zero while a site's next frame is not yet due.</summary>
    private readonly int[] _silentBeats = new int[Sites.Count];

    public async Task RunAsync(ChannelReader<SampleBatch?> inbox, ChannelWriter<AlignedBatch> output, CancellationToken failed)
    {
        while (await inbox.WaitToReadAsync(CancellationToken.None))
        {
            var isBeat = Drain(inbox);
            var endTick = EndTick();
            var hasWritten = false;
            for (; aligner.TryTake(endTick - endTick % TicksInStep, out var batch); hasWritten = true)
                await output.WriteAsync(batch, failed);

            // An empty batch lets commands run and shows the watchdog that the stages are alive.
            if (isBeat && !hasWritten) await output.WriteAsync(new AlignedBatch(0, 0, 0), failed);
        }

        foreach (var inlet in inlets) aligner.StopWaitingFor(inlet.Site);
        while (aligner.TryTake(aligner.NewestTick, out var batch)) await output.WriteAsync(batch, failed);
    }

    private bool Drain(ChannelReader<SampleBatch?> inbox)
    {
        var isBeat = false;
        while (inbox.TryRead(out var item))
        {
            isBeat |= item is null;
            if (item is not { } batch) continue;
            using (batch)
            {
                // A frame may come in parts, and the later ones must not shorten the wait for the next.
                _silentBeats[(int)batch.Site] = Math.Min(_silentBeats[(int)batch.Site], -BeatsHeldBack(batch.Samples));
                if (batch.Samples.IsEmpty) aligner.StopWaitingFor(batch.Site);
                else aligner.Add(batch.Site, batch.Samples);
            }
        }

        for (var site = 0; isBeat && site < _silentBeats.Length; site++)
            _silentBeats[site] = Math.Min(_silentBeats[site] + 1, MostSilentBeats + 1);
        return isBeat;
    }

    private int BeatsHeldBack(ReadOnlySpan<ImuSample> samples) =>
        samples is [var oldest, ..] && clock.NowS - oldest.TimeS is > 0 and var ageS
            ? (int)(Math.Min(ageS, LongestFrameS) / Beat.TotalSeconds)
            : 0;

    private long EndTick()
    {
        var nowTick = (long)(clock.NowS * Grid.RateHz);
        var lateTick = Math.Max(nowTick - MostTicksBehindClock, aligner.NewestTick - MostTicksBehindOthers);
        while (aligner.Slowest is (var site, var tick))
        {
            if (IsReplaying(site) || (_silentBeats[(int)site] <= MostSilentBeats && tick >= lateTick)) return tick;
            aligner.StopWaitingFor(site);
        }

        return Math.Max(aligner.NewestTick, nowTick - SilentTrailTicks);
    }

    private bool IsReplaying(Site site)
    {
        for (var i = 0; i < inlets.Count; i++)
        {
            if (inlets[i].Site == site) return inlets[i].IsReplaying;
        }

        return false;
    }
}
