using System.Text.Json;
using Gateway.Messages;

namespace Gateway.Worker.Tests.Assessments;

/// <summary>Writes a file of assessment records with chosen movement times, each a day after the last.</summary>
internal static class AssessmentRecords
{
    public static string Write(
        TempDirectory folder,
        string name,
        IEnumerable<(string Patient, string Task, double? TimeS)> assessments,
        Func<int, double[]>? profileMpsAt = null) =>
        folder.Write(name, string.Join('\n', assessments.Select((each, index) =>
            Line(name, index, each.Patient, each.Task, each.TimeS, profileMpsAt?.Invoke(index)))));

    /// <summary>With no time, the person was unable to do the task.</summary>
    private static string Line(string stream, int index, string patient, string task, double? timeS, double[]? profileMps)
    {
        var measures = new Dictionary<string, MeasureSummary>();
        if (timeS is { } mean)
            measures[MeasureNames.MovementTimeS] = new() { Count = 5, Mean = mean, Median = mean, Min = mean, Max = mean };
        var data = new Assessment
        {
            Id = $"a{index}",
            Task = task,
            Side = "left",
            Outcome = timeS is null ? AssessmentOutcomes.Unable : AssessmentOutcomes.Completed,
            DurationS = 60,
            RepetitionsWanted = 5,
            Repetitions = measures.Count * 5,
            ValidRepetitions = measures.Count * 5,
            Measures = measures,
            SpeedProfileMps = profileMps,
        };
        var record = new RecordEnvelope
        {
            Stream = stream,
            Seq = index + 1,
            Kind = RecordKinds.Assessment,
            Patient = patient,
            Time = DateTime.UnixEpoch.AddDays(index),
            Data = JsonSerializer.SerializeToElement(data, AssessmentJson.Default.Assessment),
        };
        return JsonSerializer.Serialize(record, MessageJson.Default.RecordEnvelope);
    }
}
