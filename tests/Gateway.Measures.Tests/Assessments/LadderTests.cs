using System.Text.Json;
using System.Text.Json.Serialization.Metadata;
using Gateway.Measures.Assessments.Ladder;
using Gateway.Messages;
using Gateway.Motion;
using Gateway.Pipeline.Results;
using Gateway.Simulation.Person;
using MathNet.Numerics.Distributions;

namespace Gateway.Measures.Tests.Assessments;

public sealed class LadderTests
{
    private const string Time = MeasureNames.MovementTimeS, Speed = MeasureNames.PeakSpeedMps;

    private static readonly string[] Tasks = ["drinking", "reach", "point-near-1", "turn-far-2", "grasp-far-1"];

    /// <summary>In every task, movement time is 2 ± 0.5 s and peak speed 0.6 ± 0.1 m/s.</summary>
    private static readonly HealthyReference Reference = new("reference", 1, "reference-test", Simulated: true,
    [
        .. Tasks.Select(task => new HealthyTask(
            task, new Dictionary<string, double[]> { [Time] = [1.5, 1.5, 2, 2.5, 2.5], [Speed] = [0.7, 0.5, 0.6, 0.7, 0.5] })),
    ]);

    [Fact]
    public void Tasks_rank_by_distance_from_healthy_with_those_not_completed_hardest()
    {
        Attempt[] attempts =
        [
            Tried("reach", 9, 0.1), Failed("grasp-far-1"), Tried("drinking", 5, 0.2), Tried("kettle", 3, 0.3),
            Tried("turn-far-2", 3.5, 0.2), Tried("reach", 2.5, 0.6),
        ];

        var ladder = TaskRanking.ForArm(attempts, Reference, Tasks);

        // √((1² + 0²)/2), √((3² + 4²)/2) and √((6² + 4²)/2).
        Assert.Equal(
            [
                ("reach", "mastered", 0.71), ("turn-far-2", "practise", 3.54), ("drinking", "practise", 5.10),
                ("kettle", "unranked", null), ("grasp-far-1", "not-completed", null),
            ],
            ladder.Rungs.Select(rung => (rung.Task, rung.State, rung.Distance)));
        Assert.Equal("turn-far-2", ladder.NextTask);
    }

    [Fact]
    public void With_nothing_to_practise_a_new_task_comes_next_and_then_one_that_was_failed()
    {
        Attempt[] attempts = [Tried("drinking", 2, 0.6), Failed("reach")];

        Assert.Equal("point-near-1", TaskRanking.ForArm(attempts, Reference, Tasks).NextTask);
        Assert.Equal("reach", TaskRanking.ForArm(attempts, Reference, Tasks[..2]).NextTask);
        Assert.Null(TaskRanking.ForArm(attempts, Reference, Tasks[..1]).NextTask);
    }

    [Fact]
    public void In_a_group_whoever_did_not_complete_a_task_counts_as_its_worst_performer()
    {
        var ladder =
            TaskRanking.ForGroup([[Tried("reach", 2, 0.3)], [Tried("reach", 5, 0.6)], [Failed("reach")]], Reference, Tasks);

        // The z-scores are 0, 6 and again 6 for time, and -3, 0 and again -3 for speed: √((4² + 2²)/2).
        Assert.True(ladder.Rungs is [{ Distance: 3.16, People: 3, NotCompleted: 1 }]);
    }

    [Fact]
    public void About_19_in_20_new_healthy_people_fall_within_the_healthy_range()
    {
        var random = new Random(1);
        var within = Enumerable.Range(0, 1000).Count(_ =>
        {
            var (times, speeds) =
                (Normal.Samples(random, 2, 0.5).Take(13).ToArray(), Normal.Samples(random, 0.6, 0.1).Take(13).ToArray());
            var healthy =
                new HealthyTask("reach", new Dictionary<string, double[]> { [Time] = times[1..], [Speed] = speeds[1..] });
            var ladder = TaskRanking.ForArm([Tried("reach", times[0], speeds[0])], Reference with { Tasks = [healthy] }, Tasks);
            return ladder.Rungs[0].State == RungStates.Mastered;
        });

        Assert.InRange(within, 920, 980);
    }

    [Fact]
    public void The_ladder_follows_each_assessment_and_outlives_a_restart()
    {
        using var folder = new TempDirectory();
        Reference.Save(folder.PathOf("reference.json"));

        var before = new GuidedSession(Activity.Rest(4), Activity.Drink(Side.Left, 1), Activity.Rest(6))
        {
            Configure = context => WithReference(context, folder),
        }.Start(1, """{ "task": "drinking", "repetitions": 1 }""");
        before.Start(20, """{ "task": "reach" }""").Cancel(20.5, """{ "unable": true }""");
        before.Start(21, """{ "task": "turn-far-2" }""").Cancel(21.5).Run();
        var kept = new KeptOnly(before.Results.All.Last(result => result.Payload is KeptAttempts).Json);
        var after = new GuidedSession(Activity.Rest(1))
        {
            Configure = context => WithReference(context, folder) with { History = kept },
        }.Run();

        var ladders = before.Results.Of<TaskLadder>(ResultKind.Retained);
        Assert.Equal([0, 1, 2], ladders.Select(ladder => ladder.Rungs.Count));
        Assert.Equal(
            [("drinking", "practise"), ("reach", "not-completed")], ladders[^1].Rungs.Select(rung => (rung.Task, rung.State)));
        Assert.Equal(ladders[^1].Rungs, after.Results.Of<TaskLadder>(ResultKind.Retained).Single().Rungs);
    }

    [Fact]
    public void A_gateway_refuses_a_simulated_reference_for_a_real_person()
    {
        using var folder = new TempDirectory();
        Reference.Save(folder.PathOf("reference.json"));
        var session = new GuidedSession(Activity.Rest(1))
        {
            Configure = context => WithReference(context, folder) with { IsSimulated = false },
        };

        Assert.Contains(
            "simulated people", Assert.Throws<BadInputException>(() => session.Run()).Message, StringComparison.Ordinal);
    }

    [Theory]
    [InlineData("[1.5,1.5,2,2.5,2.5]", "[1.5,1.5,2,2.5]")]
    [InlineData("[1.5,1.5,2,2.5,2.5]", "null")]
    [InlineData("movementTimeS", "mood")]
    [InlineData("\"tasks\":[", "\"tasks\":[null,")]
    public void A_damaged_reference_is_refused(string sound, string damaged)
    {
        using var folder = new TempDirectory();
        var json = JsonSerializer.Serialize(Reference, LadderJson.Default.HealthyReference);
        var path = folder.Write("reference.json", json.Replace(sound, damaged, StringComparison.Ordinal));

        var fault = Assert.Throws<BadInputException>(() => HealthyReference.Load(path, personIsSimulated: true));
        Assert.Contains("damaged", fault.Message, StringComparison.Ordinal);
    }

    private static MeasureContext WithReference(MeasureContext context, TempDirectory folder) =>
        context with { Settings = new() { Assessments = new() { ReferenceModel = folder.PathOf("reference.json") } } };

    private static Attempt Tried(string task, double timeS, double speedMps) =>
        Failed(task) with { Means = new Dictionary<string, double> { [Time] = timeS, [Speed] = speedMps } };

    private static Attempt Failed(string task) => new(task, "left", DateTime.UnixEpoch, null);

    private sealed class KeptOnly(byte[] kept) : IHistory
    {
        public IEnumerable<RecordEnvelope> Records(string kind, DateTime sinceUtc) => [];

        public T? Kept<T>(string name, JsonTypeInfo<T> json) where T : class =>
            typeof(T) == typeof(KeptAttempts) ? JsonSerializer.Deserialize(kept, json) : null;
    }
}
