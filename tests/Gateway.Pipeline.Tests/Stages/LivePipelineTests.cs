using System.Runtime.InteropServices;
using Gateway.Accuracy;
using Gateway.Measures;
using Gateway.Messages;
using Gateway.Motion;
using Gateway.Pipeline.Live;
using Gateway.Pipeline.Results;
using Gateway.Recordings;
using Gateway.Sensors;
using Microsoft.Extensions.Logging.Abstractions;
using Microsoft.Extensions.Time.Testing;

namespace Gateway.Pipeline.Tests.Stages;

public sealed class LivePipelineTests : IDisposable
{
    private readonly FakeTimeProvider _time = new();
    private readonly CancellationTokenSource _stop = new();
    private readonly CollectedResults _results = new();
    private readonly TempDirectory _folder = new();
    private readonly MomentLog _log = new();
    private readonly SteadyClock _clock;

    public LivePipelineTests() => _clock = new SteadyClock(_time);

    [Fact]
    public async Task A_silent_sensor_never_stalls_the_others()
    {
        var (_, running) = Start(new() { [Site.WristLeft] = Sends(Swing.Samples(3)), [Site.Sternum] = Sends([]) }, _log);

        await PassTimeUntil(() => _log.Of(Site.WristLeft).Count == 301);

        Assert.Empty(_log.Of(Site.Sternum));
        await StopAsync(running);
        Assert.True(_log.IsFinished);
    }

    [Fact]
    public async Task Time_goes_on_while_every_sensor_is_silent()
    {
        var (pipeline, running) = Start(new() { [Site.WristLeft] = Sends([]) }, _log);

        await PassTimeUntil(() => _log.Ticks.Count > 500);
        await StopAsync(running);

        Assert.Equal(Enumerable.Range(0, _log.Ticks.Count).Select(tick => (long)tick), _log.Ticks);
        Assert.True(pipeline.Progress > 0);
    }

    [Fact]
    public async Task When_measuring_falls_behind_a_live_sensor_drops_and_counts()
    {
        using var blocked = new Blocked();
        var samples = Swing.Samples(2500);
        var sent = new TaskCompletionSource();
        var (pipeline, running) = Start(
            new()
            {
                [Site.WristLeft] = (inlet, _) =>
                {
                    // Past the channel to the measures, which is then known to be full, and on past the inbox.
                    inlet.OnSamples(CollectionsMarshal.AsSpan(samples)[..200_000]);
                    blocked.Entered.Wait(CancellationToken.None);
                    foreach (var sample in samples[200_000..]) inlet.OnSamples([sample]);
                    sent.SetResult();
                    return Task.CompletedTask;
                },
            },
            blocked,
            _log);

        await sent.Task.WaitAsync(Eventually.Deadline);
        blocked.Released.Set();
        await StopAsync(running);

        Assert.InRange(pipeline.Sensors.DroppedSamples, 40_000, 50_000);
        Assert.Equal(samples.Count, _log.Of(Site.WristLeft).Count + pipeline.Sensors.DroppedSamples);
    }

    [Fact]
    public async Task A_sensor_in_the_wrong_unit_is_published_as_faulty_with_the_remedy()
    {
        var inG = Swing.Samples(3).ConvertAll(sample => sample with { AccelerationMps2 = sample.AccelerationMps2 / 9.81 });
        var (_, running) = Start(new() { [Site.WristLeft] = Sends(inG) }, _log);
        SensorStatus? Faulty() =>
            _results.Of<SensorStatus>(ResultKind.Retained).Find(status => status.State == SensorStates.Faulty);

        await PassTimeUntil(() => Faulty() is not null);
        await StopAsync(running);

        Assert.Contains("1 g at rest", Faulty()!.Problem);
        Assert.Empty(_log.Of(Site.WristLeft));
    }

    [Fact]
    public async Task A_replayed_file_is_measured_and_recorded_sample_for_sample()
    {
        RecordingWriter.WriteAll(_folder.PathOf("wrist.csv"), Swing.Samples(12));
        using var recordings = new RecordingSet([(Site.WristLeft, _folder.PathOf("wrist.csv"))]);
        var context = new MeasureContext([Site.WristLeft], _results) { PatientDirectory = _folder.Path };
        var pipeline = LivePipeline.Create(context, live => [_log, new RawRecorder(live)], _clock);
        var source = new Replay(recordings, _clock, NullLogger.Instance).SourceOf(recordings.Sites[0]);
        var running = pipeline.RunAsync(new Dictionary<Site, SampleSource> { [Site.WristLeft] = source }, _stop.Token);

        await PassTimeUntil(() => pipeline.Sensors.Statuses.Any(status => status.State == SensorStates.Ended));
        await StopAsync(running);

        var written = SharedData.ReadRecording(_folder.PathOf("wrist.csv")).Select(sample => sample.AngularRateRadps);
        using var raw = new RecordingFile(Assert.Single(Directory.GetFiles(_folder.PathOf("raw"))));
        Assert.Equal(written, _log.Of(Site.WristLeft).Select(reading => reading.Sample.AngularRateRadps));
        Assert.Equal(written, raw.Read().Select(sample => sample.AngularRateRadps));
    }

    [Fact]
    public async Task A_fault_in_a_measure_ends_the_pipeline_with_that_fault()
    {
        var (_, running) = Start(new() { [Site.WristLeft] = Sends(Swing.Samples(3)) }, new Broken());

        await Assert.ThrowsAsync<ArithmeticException>(() => running.WaitAsync(Eventually.Deadline));
    }

    public void Dispose()
    {
        _stop.Dispose();
        _folder.Dispose();
    }

    private static SampleSource Sends(List<ImuSample> samples) => (inlet, _) =>
    {
        inlet.OnCondition(new SensorCondition(LinkState.Streaming));
        inlet.OnSamples(CollectionsMarshal.AsSpan(samples));
        return Task.CompletedTask;
    };

    private (LivePipeline Pipeline, Task Running) Start(Dictionary<Site, SampleSource> sources, params IMeasure[] measures)
    {
        var pipeline = LivePipeline.Create(new MeasureContext([.. sources.Keys], _results), _ => measures, _clock);
        var started = sources.Keys.ToDictionary(site => site, _ => new TaskCompletionSource());
        var running = pipeline.RunAsync(
            sources.ToDictionary(each => each.Key, each => (SampleSource)(async (inlet, stop) =>
            {
                await each.Value(inlet, stop);
                started[each.Key].SetResult();
            })),
            _stop.Token);

        // Every source has spoken before the first beat, however slowly its thread starts.
        Task.WhenAll(started.Values.Select(each => each.Task)).Wait(Eventually.Deadline);
        return (pipeline, running);
    }

    private Task PassTimeUntil(Func<bool> condition) => Eventually.True(
        () =>
        {
            _time.Advance(LiveAligning.Beat);
            return condition();
        },
        "the pipeline");

    private async Task StopAsync(Task running)
    {
        await _stop.CancelAsync();
        await running.WaitAsync(Eventually.Deadline);
    }

    private sealed class Blocked : IMeasure, IDisposable
    {
        public ManualResetEventSlim Entered { get; } = new();
        public ManualResetEventSlim Released { get; } = new();

        public void Update(Moment moment)
        {
            Entered.Set();
            Released.Wait();
        }

        public void Finish() { }

        public void Dispose()
        {
            Entered.Dispose();
            Released.Dispose();
        }
    }

    private sealed class Broken : IMeasure
    {
        public void Update(Moment moment) => throw new ArithmeticException();

        public void Finish() { }
    }
}
