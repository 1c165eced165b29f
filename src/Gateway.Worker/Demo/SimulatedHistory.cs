using System.Text.Json;
using System.Text.Json.Serialization.Metadata;
using Gateway.Clinic.Intake;
using Gateway.Measures.Assessments.Tasks;
using Gateway.Messages;

namespace Gateway.Worker.Demo;

/// <summary>
/// The messages that a gateway would have sent over a <see cref="PatientStory"/>, each record marked as simulated.
/// </summary>
internal sealed class SimulatedHistory(PatientStory story, int days, DateTime now, int seed)
{
    private readonly SimulatedMeasures _measures = new(story.Side, new Random(seed));
    private long _seq;

    private string Stream => "history-" + story.Gateway;

    /// <summary>This computer's date, which the live gateway counts by too.</summary>
    private DateTime Today => DateTime.SpecifyKind(now.ToLocalTime().Date, DateTimeKind.Utc);

    private string Wrist => "wrist-" + story.Side;

    /// <summary>A day's use and submovements for every day, and tasks on every third.</summary>
    public IEnumerable<ReceivedMessage> Records()
    {
        for (var ago = days; ago > story.SilentDays; ago--)
        {
            var (midnight, isUnworn) = (Today.AddDays(-ago), ago <= story.UnwornDays);
            var useMinutes = Between(story.FirstUseMinutes, story.LastUseMinutes, ago) * (ago <= story.FallDays ? 0.5 : 1);
            var day = _measures.Day(DateOnly.FromDateTime(midnight), useMinutes, isUnworn, isShort: (ago + seed) % 13 == 0);
            yield return Record(RecordKinds.UseDay, midnight, day, UseJson.Default.UseDay);
            if (isUnworn) continue;

            var elements = _measures.Elements(ImpairmentAt(ago));
            yield return Record(RecordKinds.ElementsMinute, midnight.AddHours(12), elements, ElementsJson.Default.ElementsMinute);
            if (ago % 3 != 1) continue;
            foreach (var record in Tasks(midnight.AddHours(10), ImpairmentAt(ago))) yield return record;
        }

        if (story.FallDays > 0)
            yield return Alert(UseAlerts.UseFalling, "Use of the affected arm has halved. Ask how they are.", null);
        if (story.UnwornDays > 0)
            yield return Alert(UseAlerts.SensorUnworn, "The sensor has not been worn for days. Ask why.", Wrist);
    }

    /// <summary>What the broker would have retained.</summary>
    public IEnumerable<ReceivedMessage> States()
    {
        var (isSilent, heard) = (story.SilentDays > 0, now.AddDays(-story.SilentDays));
        var status = new GatewayStatus
        {
            State = isSilent ? GatewayStates.Lost : GatewayStates.Online,
            Patient = story.Patient,
            Simulated = true,
        };
        yield return State(Topics.Status, status, DeliveryJson.Default.GatewayStatus);
        yield return State(
            Topics.Health, new() { Time = heard, Stream = Stream, LastSeq = 0 }, DeliveryJson.Default.GatewayHealth);
        yield return State(AssessmentTopics.Tasks, new() { Tasks = TaskCatalogue.BuiltIn.All }, AssessmentJson.Default.TaskList);
        if (!story.HasModels) yield break;

        LadderRung Rung(string task, double distance) => new()
        {
            Task = task,
            State = distance <= 1.5 ? RungStates.Mastered : RungStates.Practise,
            Distance = Math.Round(distance, 2),
            HealthyWithin = 1.5,
            Time = heard.AddDays(-1),
        };
        string[] tasks = ["point-near-9", "reach", "grasp-near-3", "drinking", "grasp-far-1"];
        List<LadderRung> rungs = [.. tasks.Select((task, index) => Rung(task, 0.7 + (1.5 * index * story.Impairment)))];
        var ladder = new TaskLadder
        {
            Reference = "simulated",
            Simulated = true,
            Rungs = [.. rungs, new() { Task = "turn-far-1", State = RungStates.NotCompleted, Time = heard.AddDays(-1) }],
            NextTask = rungs.Find(rung => rung.State == RungStates.Practise)?.Task,
        };
        yield return State(AssessmentTopics.Ladder, ladder, AssessmentJson.Default.TaskLadder);
    }

    /// <summary>A clinician's Fugl-Meyer scores, near the start and the end.</summary>
    public IEnumerable<(DateOnly Date, int Score)> Scores() => ((int[])[days - 1, 8]).Select(ago =>
        (DateOnly.FromDateTime(now.AddDays(-ago)), (int)SimulatedMeasures.FuglMeyer(ImpairmentAt(ago))));

    private IEnumerable<ReceivedMessage> Tasks(DateTime time, double impairment)
    {
        foreach (var (index, task) in ((string[])["drinking", "reach"]).Index())
        {
            var start = time.AddMinutes(5 * index);
            var (assessment, repetitions) = _measures.Task($"{start:yyyyMMddTHHmm}-{task}", task, impairment);
            foreach (var repetition in repetitions)
            {
                yield return Record(
                    RecordKinds.Repetition, start.AddSeconds(repetition.StartS), repetition, AssessmentJson.Default.Repetition);
            }

            yield return Record(RecordKinds.Assessment, start, assessment, AssessmentJson.Default.Assessment);
        }

        if (!story.HasModels) yield break;
        var free = _measures.FreeMovement($"{time:yyyyMMddTHHmm}-random", impairment);
        yield return Record(RecordKinds.Assessment, time.AddMinutes(-5), free, AssessmentJson.Default.Assessment);
    }

    private double ImpairmentAt(int daysAgo) => Between(story.Impairment + story.Recovery, story.Impairment, daysAgo);

    private double Between(double first, double last, int daysAgo) => last + ((first - last) * daysAgo / days);

    private ReceivedMessage Alert(string code, string message, string? site) =>
        Record(RecordKinds.Alert, Today.AddDays(-1), new() { Code = code, Message = message, Site = site },
            MessageJson.Default.Alert);

    private ReceivedMessage Record<T>(string kind, DateTime time, T data, JsonTypeInfo<T> json)
    {
        var record = new RecordEnvelope
        {
            Stream = Stream,
            Seq = ++_seq,
            Kind = kind,
            Patient = story.Patient,
            Time = time,
            Simulated = true,
            Data = JsonSerializer.SerializeToElement(data, json),
        };
        return new(
            story.Gateway, Topics.Record(kind), JsonSerializer.SerializeToUtf8Bytes(record, MessageJson.Default.RecordEnvelope));
    }

    private ReceivedMessage State<T>(string topic, T payload, JsonTypeInfo<T> json) =>
        new(story.Gateway, topic, JsonSerializer.SerializeToUtf8Bytes(payload, json), Retained: true);
}
