using System.Text.Json;
using System.Text.Json.Serialization;
using Gateway.Messages;

namespace Gateway.Web.Reports;

/// <summary>What <c>report.html</c> shows, gathered in one pass over the records of a recording.</summary>
internal sealed class Report
{
    private const int MostRepetitions = 300, MostAlerts = 50;

    private readonly Dictionary<string, ShapeSum> _shapes = [];

    /// <summary>Null when the recording holds no date.</summary>
    public DateTime? Start { get; private set; }

    public bool Simulated { get; private set; }
    public long DurationS { get; private set; }
    public Dictionary<string, UseTimeline> Timelines { get; } = [];
    public List<UseDay> Days { get; } = [];
    public List<DatedAssessment> Assessments { get; } = [];
    public List<Repetition> Repetitions { get; } = [];
    public int RepetitionsLeftOut { get; private set; }
    public List<Alert> Alerts { get; } = [];
    public IEnumerable<Shape> Shapes => _shapes.Select(site => site.Value.Mean(site.Key));

    public static Report Of(IEnumerable<RecordEnvelope> records)
    {
        var report = new Report();
        foreach (var record in records) report.Add(record);
        return report;
    }

    private void Add(RecordEnvelope record)
    {
        Simulated |= record.Simulated;
        if (!record.TimeUnsure && record.Kind != RecordKinds.UseDay && !(Start < record.Time)) Start = record.Time;
        switch (record.Kind)
        {
            case RecordKinds.UseMinute:
                AddMinute(record.Data.Deserialize(UseJson.Default.UseMinute)!);
                break;
            case RecordKinds.UseDay:
                Days.Add(record.Data.Deserialize(UseJson.Default.UseDay)!);
                break;
            case RecordKinds.ElementsMinute:
                foreach (var wrist in record.Data.Deserialize(ElementsJson.Default.ElementsMinute)!.Wrists)
                {
                    if (ShapeSum.Of(wrist) is { } sum)
                        _shapes[wrist.Site] = _shapes.GetValueOrDefault(wrist.Site)?.Plus(sum) ?? sum;
                }

                break;
            case RecordKinds.Assessment:
                Assessments.Add(DatedAssessment.From(record));
                break;
            case RecordKinds.Repetition when Repetitions.Count < MostRepetitions:
                Repetitions.Add(record.Data.Deserialize(AssessmentJson.Default.Repetition)!);
                break;
            case RecordKinds.Repetition:
                RepetitionsLeftOut++;
                break;
            case RecordKinds.Alert when Alerts.Count < MostAlerts:
                Alerts.Add(record.Data.Deserialize(MessageJson.Default.Alert)!);
                break;
        }
    }

    private void AddMinute(UseMinute minute)
    {
        DurationS = Math.Max(DurationS, minute.StartS + minute.DurationS);
        foreach (var (side, arm) in ((string, ArmMinute?)[])[("left", minute.Left), ("right", minute.Right)])
        {
            if (arm is null) continue;
            if (!Timelines.TryGetValue(side, out var timeline)) Timelines[side] = timeline = new();
            timeline.Add(minute.StartS, arm);
        }
    }
}

[JsonSourceGenerationOptions(JsonSerializerDefaults.Web, DefaultIgnoreCondition = JsonIgnoreCondition.WhenWritingNull)]
[JsonSerializable(typeof(Report))]
internal sealed partial class ReportJson : JsonSerializerContext;
