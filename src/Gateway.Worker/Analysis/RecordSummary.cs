using System.Text.Json;
using Gateway.Messages;

namespace Gateway.Worker.Analysis;

/// <summary>Sums up an analysis's records for the terminal.</summary>
internal sealed class RecordSummary
{
    private readonly List<string> _use = [], _tasks = [], _alerts = [];
    private readonly WearNotes _wear = new();
    private readonly SortedDictionary<string, ElementTotals> _elements = new(StringComparer.Ordinal);

    public static void Write(TextWriter output, IEnumerable<RecordEnvelope> records)
    {
        var summary = new RecordSummary();
        foreach (var record in records) summary.Add(record);
        WriteSection(output, "Arm use", summary._use);
        WriteSection(output, "Submovements", [.. summary._elements.Select(wrist => $"{wrist.Key,-15} {wrist.Value}")]);
        WriteSection(output, "Task", summary._tasks);
        WriteSection(output, "How the sensors were worn", summary._wear.Lines());
        WriteSection(output, "Alerts", summary._alerts);
    }

    private static void WriteSection(TextWriter output, string title, List<string> lines)
    {
        if (lines.Count > 0) output.WriteLine($"\n{title}{string.Concat(lines.Select(line => "\n  " + line))}");
    }

    private static string Duration(double minutes) => minutes < 5 ? $"{minutes * 60:0} s" : $"{minutes:0.#} min";

    /// <summary>A day gives rounded minutes of what were whole seconds.</summary>
    private static double Percent(double minutes, double ofMinutes) =>
        100 * Math.Round(minutes * 60) / Math.Round(ofMinutes * 60);

    private static string Figure(double? value, string format, string unit = "") =>
        value?.ToString(format + $"'{unit}'", null) ?? "–";

    private static string Provenance(string modelId, bool isSimulated, bool isOutOfRange) =>
        $", by model {modelId}"
        + (isSimulated ? " (of simulated people)" : "")
        + (isOutOfRange ? "; unlike anyone it was trained on" : "");

    private static string Remarks(Repetition valid) =>
        (valid.Halts > 0 ? $", halted {valid.Halts}× for {valid.HaltedS:0.0} s in all" : "")
        + (valid.TremorFrequencyHz is { } hz ? $", tremor {hz:0.0} Hz ± {valid.TremorAmplitudeM * 1000:0.0} mm" : "")
        + (valid.OtherArmMoved == true ? "; the other arm moved too, and may have helped" : "");

    private void Add(RecordEnvelope record)
    {
        switch (record.Kind)
        {
            case RecordKinds.UseDay:
                AddDay(record.Data.Deserialize(UseJson.Default.UseDay)!);
                break;
            case RecordKinds.ElementsMinute:
                foreach (var wrist in record.Data.Deserialize(ElementsJson.Default.ElementsMinute)!.Wrists)
                    _elements[wrist.Site] = _elements.GetValueOrDefault(wrist.Site).Plus(wrist);
                break;
            case RecordKinds.Repetition:
                var repetition = record.Data.Deserialize(AssessmentJson.Default.Repetition)!;
                AddRepetition(repetition);
                _wear.Add(repetition);
                break;
            case RecordKinds.Assessment:
                AddAssessment(record.Data.Deserialize(AssessmentJson.Default.Assessment)!);
                break;
            case RecordKinds.Alert:
                _alerts.Add(record.Data.Deserialize(MessageJson.Default.Alert)!.Message);
                break;
        }
    }

    private void AddDay(UseDay day)
    {
        _use.Add(day.Date.Year <= DateTime.UnixEpoch.Year ? $"By {day.Measure}" : $"{day.Date:yyyy-MM-dd}, by {day.Measure}");
        foreach (var (side, arm) in new[] { ("left", day.Left), ("right", day.Right) })
        {
            if (arm is null) continue;
            _use.Add($"{side + " arm",-15} " + (arm is { UseMinutes: { } use, MeasuredMinutes: > 0 }
                ? $"in use for {Duration(use)} of {Duration(arm.MeasuredMinutes)} measured "
                    + $"({Percent(use, arm.MeasuredMinutes):0} %)"
                : "not measured"));
        }

        if (day.UseRatio is { } ratio) _use.Add($"{"use ratio",-15} {ratio:0.00} (affected over other)");
        if (day.UseRatioWithheld is { } reason) _use.Add($"{"use ratio",-15} none. {reason}");
        if (day.ByCounts is not { } counts) return;
        _use.Add($"{"by counts",-15} active time {Figure(counts.UseRatio, "0.00")} of the other arm's, "
            + $"magnitude ratio {counts.MagnitudeRatio:0.00}, laterality index {counts.LateralityIndex:0.00}");
    }

    private void AddRepetition(Repetition repetition) => _tasks.Add($"at {repetition.StartS,6:0.0} s     " + (repetition.Valid
        ? $"{Figure(repetition.MovementTimeS, "0.00", " s")}, peak {Figure(repetition.PeakSpeedMps, "0.00", " m/s")}, "
            + $"{Figure(repetition.MovementUnits, "0")} movement units, SPARC {Figure(repetition.Sparc, "0.00")}, "
            + $"trunk {Figure(repetition.TrunkDisplacementM * 100, "0.0", " cm")}{Remarks(repetition)}"
        : $"invalid: {repetition.InvalidReason}. {repetition.Explanation}"));

    private void AddAssessment(Assessment done)
    {
        var count = done.Repetitions > 0 ? $", {done.ValidRepetitions} of {done.Repetitions} repetitions valid" : "";
        _tasks.Add($"{done.Task}, {done.Side} arm: {done.Outcome}{count}");
        if (done.Explanation is { } explanation) _tasks.Add(explanation);
        if (done.FreeMovement is { } free)
            _tasks.Add($"{free.ElementCount} submovements in {free.MovingS:0} s of movement. {free.Shortfall}".TrimEnd());
        if (done.Impairment is { } score)
        {
            _tasks.Add($"Fugl-Meyer estimate {score.FuglMeyer:0} ± {score.RmsePoints:0}"
                + Provenance(score.ModelId, score.Simulated, score.OutOfRange));
            _tasks.AddRange(score.Warnings);
        }

        if (done.Severity is { } severity)
        {
            _tasks.Add(
                $"Severity estimate {severity.Class}" + Provenance(severity.ModelId, severity.Simulated, severity.OutOfRange));
            _tasks.AddRange(severity.Warnings);
        }
    }

    private readonly record struct ElementTotals(
        int Count, double MeasuredS, double DurationS, double DistanceM, string? Unmeasured)
    {
        public ElementTotals Plus(WristElements minute) => new(
            Count + (minute.Count ?? 0),
            MeasuredS + minute.MeasuredS,
            DurationS + (minute.Count * minute.MeanDurationS ?? 0),
            DistanceM + (minute.DistanceM ?? 0),
            Unmeasured is null or ElementGaps.NoSignal ? minute.Unmeasured ?? Unmeasured : Unmeasured);

        public override string ToString() =>
            MeasuredS == 0 ? $"not measured ({Unmeasured})"
            : Count == 0 ? $"none in {Duration(MeasuredS / 60)}"
            : $"{Count} in {Duration(MeasuredS / 60)}, "
                + $"on average {DurationS / Count:0.00} s and {100 * DistanceM / Count:0.0} cm";
    }
}
