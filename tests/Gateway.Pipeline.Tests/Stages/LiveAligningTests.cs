using System.Threading.Channels;
using Gateway.Motion;
using Gateway.Pipeline.Live;
using Gateway.Pipeline.Stages;
using Gateway.Sensors;
using Microsoft.Extensions.Time.Testing;

namespace Gateway.Pipeline.Tests.Stages;

public sealed class LiveAligningTests
{
    private const int TicksInBeat = 25, BeatsInFrame = 8;

    /// <summary>A Verity Sense's acceleration comes every 2 s, and its end waits for the next frame of the gyroscope.</summary>
    [Fact]
    public Task A_sensor_whose_long_frames_come_in_two_parts_is_waited_for() => Task.Run(async () =>
    {
        var time = new FakeTimeProvider();
        var aligner = new Aligner([Site.WristLeft, Site.WristRight]);
        var samples = Swing.Samples(21).ToArray();

        // The stage works off each item before the write returns.
        var inbox = Channel.CreateUnbounded<SampleBatch?>(new() { AllowSynchronousContinuations = true });
        var running = new LiveAligning(aligner, [], new SteadyClock(time))
            .RunAsync(inbox.Reader, Channel.CreateUnbounded<AlignedBatch>().Writer, CancellationToken.None);
        void Send(Site site, int fromBeat, int untilBeat) =>
            inbox.Writer.TryWrite(new SampleBatch(site, samples.AsSpan((fromBeat * TicksInBeat)..(untilBeat * TicksInBeat))));

        long droppedAtStart = 0;
        for (var beat = 1; beat <= 10 * BeatsInFrame; beat++)
        {
            time.Advance(LiveAligning.Beat);
            Send(Site.WristRight, beat - 1, beat);
            if (beat % BeatsInFrame == 0) Send(Site.WristLeft, beat - BeatsInFrame, beat - 1);
            if (beat % BeatsInFrame == 1 && beat > 1) Send(Site.WristLeft, beat - 2, beat - 1);
            inbox.Writer.TryWrite(null);
            if (beat == 2 * BeatsInFrame) droppedAtStart = aligner.Counts(Site.WristLeft).Snapshot().Dropped;
        }

        inbox.Writer.Complete();
        await running;
        var faults = aligner.Counts(Site.WristLeft).Snapshot();
        Assert.Equal((droppedAtStart, 0), (faults.Dropped, faults.LongGaps));
    });
}
