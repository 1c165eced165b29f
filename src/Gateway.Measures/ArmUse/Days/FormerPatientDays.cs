using System.Text.Json;
using System.Text.Json.Serialization;
using Gateway.Messages;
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

    /// <summary>Keeps what summing the present patient's days will take once they have gone.</summary>
    public static void Prepare(MeasureContext context)
    {
        var settings = new DaySettings(NewestVersion, context.Patient.TimeZone.Id, context.Settings.ArmUse.ValidDayHours);
        if (context.History.Kept(KeptName, Json.Default.DaySettings) != settings)
            context.Results.Keep(KeptName, settings, Json.Default.DaySettings);
    }

    /// <param name="present">Gives whatever release 0.1.0 did not keep.</param>
    /// <param name="history">The former patient's.</param>
    /// <param name="records">Takes their days.</param>
    public static void Record(MeasureContext present, IHistory history, IResultSink records)
    {
        var kept = history.Kept(KeptName, Json.Default.DaySettings) is { Version: <= NewestVersion } known ? known : null;
        var zone = kept?.TimeZone ?? history.Records(RecordKinds.UseDay, DateTime.UnixEpoch).LastOrDefault()
            ?.Data.Deserialize(UseJson.Default.UseDay)!.TimeZone;
        var use = present.Settings.ArmUse;
        var context = present with
        {
            Results = records,
            History = history,
            Patient = new() { TimeZone = PatientSettings.FindTimeZone(zone ?? "") ?? present.Patient.TimeZone },
            Settings = new() { ArmUse = use with { ValidDayHours = kept?.ValidDayHours ?? use.ValidDayHours } },
        };
        new DayLedger(context, new UseAlerter(context)).RecordAll(DateTime.MaxValue);
    }

    private sealed record DaySettings(int Version, string TimeZone, double ValidDayHours);

    [JsonSourceGenerationOptions(JsonSerializerDefaults.Web)]
    [JsonSerializable(typeof(DaySettings))]
    private sealed partial class Json : JsonSerializerContext;
}
