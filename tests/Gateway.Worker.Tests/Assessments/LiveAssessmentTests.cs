using System.Text.Json;
using Gateway.Messages;
using Gateway.Motion;
using Gateway.Pipeline.Results;
using Gateway.Recordings;
using Gateway.Simulation.Person;

namespace Gateway.Worker.Tests.Assessments;

/// <summary>From an MQTT command to records, through the running program and Debian's mosquitto.</summary>
public sealed class LiveAssessmentTests : IDisposable
{
    private const string Sensors = """
        { "Site": "wrist-left", "Replay": "wrist-left.csv" }, { "Site": "sternum", "Replay": "sternum.csv" }
        """;

    private readonly TempDirectory _folder = new();

    /// <summary>The person rests and then goes to the target, over and over, so the command may come at any time.</summary>
    public LiveAssessmentTests()
    {
        var script = Enumerable.Range(0, 25).SelectMany(_ => new[] { Activity.Rest(2), Activity.Reach(Side.Left, 1) });
        var person = new SimulatedPerson(new PersonSettings(), script);
        foreach (var site in new[] { Site.WristLeft, Site.Sternum })
            RecordingWriter.WriteAll(_folder.PathOf($"{site.Name()}.csv"), person.Samples(site, rateHz: 50));
    }

    public void Dispose() => _folder.Dispose();

    [Fact]
    public async Task A_command_gives_progress_records_and_raw_samples_that_analyze_measures_alike()
    {
        using var broker = await Mosquitto.StartAsync();
        using var subscriber = await Subscriber.StartAsync(broker.Port);
        using var gateway = await GatewayProcess.StartAsync(Configure(broker));

        await StartAsync(broker, subscriber, repetitions: 1);
        await subscriber.WaitForAsync(AssessmentTopics.Progress, progress => Text(progress, "step") == AssessmentSteps.Ended);
        var assessment = Data(await subscriber.WaitForAsync("record/assessment")).Deserialize(AssessmentJson.Default.Assessment)!;
        var live = Data(subscriber.On("record/repetition")[^1]).Deserialize(AssessmentJson.Default.Repetition)!;
        Assert.Equal(0, await gateway.StopAsync());

        Assert.Equal((AssessmentOutcomes.Completed, assessment.Id, true), (assessment.Outcome, live.Assessment, live.Valid));
        Assert.Equal(57, subscriber.On(AssessmentTopics.Tasks)[0].GetProperty("tasks").GetArrayLength());

        var raw = Directory.GetDirectories(_folder.PathOf("data"), assessment.Id, SearchOption.AllDirectories).Single();
        await Cli.SucceedsAsync(
            "analyze", "--task", "point-far-9", "--out", _folder.PathOf("again"),
            "--sensor", $"wrist-left={raw}/wrist-left.csv.gz", "--sensor", $"sternum={raw}/sternum.csv.gz");
        var again = RecordFiles.Read([_folder.PathOf("again")]).Last(record => record.Kind == RecordKinds.Repetition)
            .Data.Deserialize(AssessmentJson.Default.Repetition)!;
        Assert.Equal(live.EndS, again.EndS, 0.02);
        Assert.Equal(live.PeakSpeedMps!.Value, again.PeakSpeedMps!.Value, 0.002);
        Assert.Equal(live.TrunkDisplacementM!.Value, again.TrunkDisplacementM!.Value, 0.002);
    }

    [Fact]
    public async Task After_a_kill_the_assessment_ends_as_interrupted_with_its_finished_repetition()
    {
        using var broker = await Mosquitto.StartAsync();
        using var subscriber = await Subscriber.StartAsync(broker.Port);
        using (var killed = await GatewayProcess.StartAsync(Configure(broker)))
        {
            await StartAsync(broker, subscriber, repetitions: 50);
            await subscriber.WaitForAsync(
                AssessmentTopics.Progress, progress => progress.GetProperty("repetitions").GetInt32() == 2);
        }

        using var gateway = await GatewayProcess.StartAsync(Configure(broker));
        var assessment = Data(await subscriber.WaitForAsync("record/assessment")).Deserialize(AssessmentJson.Default.Assessment)!;

        Assert.Equal(AssessmentOutcomes.Interrupted, assessment.Outcome);
        Assert.InRange(assessment.Measures[MeasureNames.MovementTimeS].Count, 1, 49);
        await Eventually.True(
            () => subscriber.On("record/repetition").DistinctBy(record => record.GetProperty("seq").GetInt64()).Count()
                == assessment.Repetitions,
            "one record for each of its repetitions");
        await Eventually.True(
            () => Text(subscriber.On(AssessmentTopics.Progress)[^1], "step") == AssessmentSteps.Idle, "idle progress");
    }

    private static async Task StartAsync(Mosquitto broker, Subscriber subscriber, int repetitions)
    {
        await subscriber.WaitForAsync("sensor/wrist-left", status => Text(status, "state") == SensorStates.Streaming);
        await subscriber.WaitForAsync(Topics.LiveUse);
        await broker.PublishAsync(
            Topics.For(GatewayProcess.Id, Topics.Command(StartAssessment.Command)),
            $$"""{ "transaction": "t1", "task": "point-far-9", "repetitions": {{repetitions}} }""");
        var response = await subscriber.WaitForAsync(Topics.Response);
        Assert.True(response.GetProperty("ok").GetBoolean(), response.ToString());
        Assert.Equal(AssessmentSteps.HoldStill, Text(response.GetProperty("result"), "step"));
    }

    private static JsonElement Data(JsonElement record) => record.GetProperty("data");

    private static string? Text(JsonElement payload, string name) => payload.GetProperty(name).GetString();

    private string Configure(Mosquitto broker) =>
        GatewayProcess.Configure(_folder, Sensors, $$"""{ "Mqtt": { "Url": "{{broker.Url}}" } }""");
}
