using Gateway.Measures.Analysis;
using Gateway.Motion;
using Gateway.Pipeline.Stages;
using Gateway.Recordings;

namespace Gateway.Worker.Analysis;

/// <summary>Tells the user what was read, and what was wrong with it.</summary>
internal static class SignalSummary
{
    // Wrist velocity is kept up to 8 Hz, which needs some samples in each cycle.
    private const double LeastRateForMovementHz = 24;

    public static void Write(TextWriter output, IReadOnlyList<SiteReport> sites, RecordingSet recordings)
    {
        output.WriteLine(recordings.IsSimulated ? "Recordings of a simulated person" : "Recordings");
        foreach (var (recording, durationS, _, _) in sites)
        {
            var quantities = "accelerometer"
                + (recording.HasGyroscope ? ", gyroscope" : "")
                + (recording.HasMagnetometer ? ", magnetometer" : "");
            output.WriteLine(
                $"  {recording.Site.Name(),-15} {recording.Files[0].Format.Name}, {recording.RateHz:0.#} Hz, {durationS:0.0} s, "
                    + $"{quantities}");
        }

        var warnings = recordings.Notes.Concat(sites.SelectMany(WarningsOf));
        var lastStartS = sites.Max(site => recordings.StartS(site.Recording));
        if (sites.Any(site => recordings.StartS(site.Recording) + site.DurationS < lastStartS))
            warnings = warnings.Append("Some files end before others begin, so nothing that combines them is measured.");
        foreach (var warning in warnings) output.WriteLine($"  Warning: {warning}");
    }

    private static IEnumerable<string> WarningsOf(SiteReport report)
    {
        var (site, faults) = (report.Recording.Site.Name(), report.Faults);
        foreach (var fault in SignalFault.All.Where(fault => fault.Count(faults) > 0))
            yield return $"{site}, {fault.Count(faults)} samples {(fault.LeavesOut ? "left out" : "marked")}. {fault.Problem}";
        if (faults.BridgedGaps + faults.LongGaps > 0)
            yield return $"{site} has gaps: {faults.BridgedGaps} short (bridged) and {faults.LongGaps} long (not measured).";
        if (!report.Recording.HasGyroscope)
            yield return $"{site} has no gyroscope, so it gives no orientation, velocity or joint angles.";
        else if (report.Recording.SlowestRateHz < LeastRateForMovementHz)
            yield return $"{site} is too slow to follow quick movement, so distrust its velocity. Record at 50 Hz or more.";
    }
}
