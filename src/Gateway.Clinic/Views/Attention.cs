using System.Globalization;
using Gateway.Clinic.Store;
using Gateway.Messages;

namespace Gateway.Clinic.Views;

/// <summary>A reason to look at a patient.</summary>
/// <param name="Level">3: nothing is coming in. 2: someone should act. 1: worth knowing, and may pass by itself.</param>
/// <param name="Text">A few words.</param>
/// <param name="Detail">What it means and what to do.</param>
/// <param name="Alert">The id of the gateway's alert behind it, which can be marked as seen.</param>
internal sealed record Attention(int Level, string Text, string Detail, long? Alert = null)
{
    public const int Note = 1, Act = 2, Urgent = 3;

    public static IEnumerable<Attention> OfGateway(GatewayLink? link, string patient, DateTime now, TimeSpan silentAfter)
    {
        if (link is null)
        {
            yield return new(Act, "No gateway", "Assign one under Gateways, or archive the patient.");
            yield break;
        }

        if (link.Claims is { } claims && claims != patient)
        {
            yield return new(
                Urgent, "Gateway is with someone else", $"{link.Id} is set up for {claims}. See to it under Gateways.");
        }

        if (link.Heard is not { } heard)
        {
            yield return new(
                Act, "Gateway not heard yet", $"{link.Id} has sent nothing. Check its Gateway:Id and Mqtt settings.");
        }
        else if (now - heard > silentAfter)
        {
            yield return new(
                Urgent, $"Gateway silent for {Span(now - heard)}", "Ask whether it has power and a network. Its records wait.");
        }
        else if (link.State is GatewayStates.Lost or GatewayStates.Offline)
        {
            yield return new(Note, "Gateway offline", "It was heard not long ago. Its records wait until it is back.");
        }
    }

    /// <summary>From a retained topic whose state is not the good one.</summary>
    public static Attention? OfState(string topic, string word) => (topic.Split('/'), word) switch
    {
        (["sensor", var site], SensorStates.Faulty) => new(Act, $"{SiteName(site)}: faulty", "The Live tab says what is wrong."),
        (["sensor", var site], SensorStates.NoSignal) =>
            new(Note, $"{SiteName(site)}: no signal", "It is off, flat or out of range."),
        ([Topics.Health], JournalStates.Full or JournalStates.Failing) =>
            new(Urgent, "Gateway cannot store records", "Its disk is full or failing. Send a technician."),
        _ => null,
    };

    public static Attention OfAlert(OpenAlert alert)
    {
        var sensor = alert.Site is null ? "Sensor" : SiteName(alert.Site);
        var (level, text) = alert.Code switch
        {
            UseAlerts.UseFalling => (Act, "Use is falling"),
            UseAlerts.SensorUnworn => (Act, $"{sensor}: not worn"),
            UseAlerts.SensorFlat => (Act, $"{sensor}: battery flat"),
            UseAlerts.SensorSilent => (Act, $"{sensor}: silent"),
            UseAlerts.SidesSwapped => (Act, "Left and right may be swapped"),
            UseAlerts.MountingDoubtful => (Act, $"{sensor}: may be turned round"),
            UseAlerts.MountingCorrected => (Note, $"{sensor}: turned, and allowed for"),
            UseAlerts.SensorMiscalibrated => (Act, $"{sensor}: needs calibrating"),
            UseAlerts.LogUndated => (Note, $"{sensor}: part of its log has no time"),
            _ => (Act, "Gateway alert"),
        };
        return new(level, text, string.Create(CultureInfo.InvariantCulture, $"{alert.Message} ({alert.Time:d MMM})"), alert.Id);
    }

    /// <summary>One short day happens to everyone.</summary>
    public static Attention OfShortDay(DateOnly date, bool isRepeat) => new(
        isRepeat ? Act : Note,
        string.Create(CultureInfo.InvariantCulture, $"Too little wear on {date:d MMM}"),
        "The latest day was measured too briefly to count. Ask whether the sensors are being worn and charged.");

    public static Attention OfChangedMeasure(DateOnly date) => new(
        Note,
        string.Create(CultureInfo.InvariantCulture, $"Measure changed on {date:d MMM}"),
        "That day does not count, and later days cannot be compared with earlier ones. Review the goal after a week.");

    public static Attention OfRefusedPlan(string refusal) => new(Act, "Care plan refused", refusal);

    public static Attention OfReplacedPlan(string other) => new(
        Act, "Gateway had another care plan",
        $"It held {other}, which may be newer, as after a restore. The clinic's replaces it. Check the plan and save it again.");

    public static Attention OfLostRecords(long count) => new(
        Note, count == 1 ? "1 record lost" : $"{count} records lost",
        "The gateway no longer has them, or they came malformed. Days or assessments may be missing. See Gateways.");

    private static string SiteName(string site) => site.Split('-') switch
    {
        [var part, "left"] => $"Left {part.Replace("upperarm", "upper arm", StringComparison.Ordinal)}",
        [var part, "right"] => $"Right {part.Replace("upperarm", "upper arm", StringComparison.Ordinal)}",
        _ => "Chest",
    };

    private static string Span(TimeSpan span) => span switch
    {
        { TotalDays: >= 2 } => $"{span.Days} days",
        { TotalHours: >= 1 } => $"{(int)span.TotalHours} h",
        _ => $"{span.Minutes} min",
    };
}
