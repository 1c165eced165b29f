using System.Text.Json;
using System.Text.Json.Serialization;
using Gateway.Messages;
using Gateway.Motion;
using Gateway.Pipeline;
using Gateway.Pipeline.Results;

namespace Gateway.Measures.ArmUse.Days;

/// <summary>
/// Records the days that a patient left open. A treatment usually ends with the gateway unplugged in the evening, and next
/// started for someone else, by when the configuration is no longer theirs.
/// </summary>
internal static partial class FormerPatientDays
{
    private const string KeptName = "day-settings";
    private const int NewestVersion = 1;

    /// <summary>Keeps what finishing the present patient's days will take once they have gone.</summary>
    public static void Prepare(MeasureContext context)
    {
        var (patient, use) = (context.Patient, context.Settings.ArmUse);
        var settings = new DaySettings(
            NewestVersion, patient.TimeZone.Id, use.ValidDayHours, use.Measure, patient.AffectedSide?.Name(),
            string.Join(' ', context.Sites.Select(Sites.Name)));
        if (context.History.Kept(KeptName, Json.Default.DaySettings) != settings)
            context.Results.Keep(KeptName, settings, Json.Default.DaySettings);
    }

    /// <summary>Returns what it takes to file the late data that they left, too.</summary>
    /// <param name="present">Gives whatever release 0.1.0 did not keep.</param>
    /// <param name="history">The former patient's.</param>
    /// <param name="records">Takes their days.</param>
    public static MeasureContext Record(MeasureContext present, IHistory history, IResultSink records)
    {
        var kept = history.Kept(KeptName, Json.Default.DaySettings) is { Version: <= NewestVersion } known ? known : null;
        var zone = kept?.TimeZone ?? history.Records(RecordKinds.UseDay, DateTime.UnixEpoch).LastOrDefault()
            ?.Data.Deserialize(UseJson.Default.UseDay)!.TimeZone;
        var use = present.Settings.ArmUse;
        var context = present with
        {
            Results = records,
            History = history,
            Sites = kept?.Sites?.Split(' ').Select(Sites.ParseSite).OfType<Site>().ToList() ?? present.Sites,
            Patient = new()
            {
                TimeZone = PatientSettings.FindTimeZone(zone ?? "") ?? present.Patient.TimeZone,
                AffectedSide = Sites.ParseSide(kept?.AffectedSide ?? ""),
            },
            Settings = new()
            {
                ArmUse = use with
                {
                    ValidDayHours = kept?.ValidDayHours ?? use.ValidDayHours,
                    Measure = kept?.Measure ?? use.Measure,
                    Model = null,
                },
            },
            LogOf = _ => null,
        };
        var days = new DayLedger(context, new UseAlerter(context));
        days.RecordAll(DateTime.MaxValue);
        return context with { Days = days };
    }

    private sealed record DaySettings(
        int Version, string TimeZone, double ValidDayHours, string? Measure, string? AffectedSide, string? Sites);

    [JsonSourceGenerationOptions(JsonSerializerDefaults.Web)]
    [JsonSerializable(typeof(DaySettings))]
    private sealed partial class Json : JsonSerializerContext;
}
