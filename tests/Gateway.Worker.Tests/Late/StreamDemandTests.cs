using Gateway.Messages;
using Gateway.Motion;
using Gateway.Pipeline.Results;
using Gateway.Sensors;
using Gateway.Worker.Hosting;
using Gateway.Worker.Hosting.Late;
using Microsoft.Extensions.Time.Testing;

namespace Gateway.Worker.Tests.Late;

public sealed class StreamDemandTests
{
    private readonly FakeTimeProvider _time = new();
    private readonly StreamDemand _demand;
    private volatile LinkState _state = LinkState.Recording;

    public StreamDemandTests() => _demand = new(
        [new SensorSettings(Site.WristLeft) { Live = new(Site.WristLeft, "open") { Log = true } }], _ => new(_state), new(_time));

    [Fact]
    public async Task A_task_waits_for_the_stream_which_lasts_through_it_and_a_minute_more()
    {
        Assert.False(_demand.IsWanted);
        var preparing = _demand.PrepareAsync(StartAssessment.Command, CancellationToken.None);
        Assert.Equal((true, false), (_demand.IsWanted, preparing.IsCompleted));

        _state = LinkState.Streaming;
        await Eventually.True(() => WantedAfter(1) && preparing.IsCompleted, "the start");
        Show(AssessmentSteps.HoldStill);
        Assert.True(WantedAfter(600));
        Show(AssessmentSteps.Ended);

        Assert.Equal((true, false), (WantedAfter(59), WantedAfter(2)));
    }

    [Fact]
    public void Other_commands_and_sensors_that_are_away_are_not_waited_for()
    {
        Assert.True(_demand.PrepareAsync(CancelAssessment.Command, CancellationToken.None).IsCompleted);
        Assert.False(_demand.IsWanted);

        _state = LinkState.Away;
        Assert.True(_demand.PrepareAsync(StartCalibration.Command, CancellationToken.None).IsCompleted);
    }

    [Fact]
    public async Task A_task_waits_for_the_third_long_frame_of_a_Polar()
    {
        var demand = new StreamDemand(
            [new SensorSettings(Site.WristLeft) { Live = new(Site.WristLeft, "polar") { Log = true } }],
            _ => new(_state), new(_time));
        var preparing = demand.PrepareAsync(StartAssessment.Command, CancellationToken.None);
        var (start, readyAt) = (_time.GetUtcNow(), preparing.ContinueWith(_ => _time.GetUtcNow(), TaskScheduler.Default));
        _state = LinkState.Streaming;

        await Eventually.True(() => !WantedAfter(1) && readyAt.IsCompleted, "the start");

        Assert.True(await readyAt - start >= TimeSpan.FromSeconds(6));
    }

    private bool WantedAfter(int seconds)
    {
        _time.Advance(TimeSpan.FromSeconds(seconds));
        return _demand.IsWanted;
    }

    private void Show(string step) =>
        _demand.Add(new(ResultKind.Retained, "", new AssessmentProgress { Step = step, Time = default }, []));
}
