using Gateway.Messages;
using Gateway.Motion;
using Gateway.Motion.Wear;

namespace Gateway.Measures.ArmUse.Wear;

/// <summary>Raises one alert for each long spell in which a sensor is unworn, flat or silent.</summary>
internal sealed class AbsenceWatch(Site site, MeasureContext context, UseAlerter alerter, SensorMemory memory)
{
    /// <summary>A sensor that falls silent with no more charge than this has run out.</summary>
    private const int FlatPercent = 10;

    private int? _lastBatteryPercent;
    private long _silentS;

    /// <summary>Only movement ends a spell: after a restart, a sensor on the table passes for worn at first.</summary>
    public long UnusedS { get; private set; } = memory.UnusedS;

    public string? Alerted { get; private set; } = memory.Alerted;

    /// <summary>True if an alert began or ended.</summary>
    public bool Update(long second, WearSecond wear)
    {
        var before = Alerted;
        _lastBatteryPercent = context.BatteryPercent(site) ?? _lastBatteryPercent;
        _silentS = wear.State == WearState.NoSignal ? _silentS + 1 : 0;
        (UnusedS, Alerted) = wear.IsMoving ? (0, null) : (UnusedS + 1, Alerted);

        // A flat sensor that was charged and then left on the table is news again.
        var mayAlert = Alerted is null || (Alerted == UseAlerts.SensorFlat && wear.State == WearState.NotWorn);
        if (mayAlert && Trouble(wear.State) is var (code, message))
        {
            Alerted = code;
            alerter.AboutSensor(second, code, message, site);
        }

        return Alerted != before;
    }

    private (string Code, string Message)? Trouble(WearState state)
    {
        var settings = context.Settings.ArmUse;
        if (_silentS >= settings.FlatAlertHours * 3600 && _lastBatteryPercent <= FlatPercent)
            return (UseAlerts.SensorFlat, $"The {site.Name()} sensor has run flat ({_lastBatteryPercent} %). Charge it.");
        if (UnusedS < settings.UnwornAlertHours * 3600) return null;

        var spell = $"for {UnusedS / 3600} h";
        return state switch
        {
            WearState.NotWorn =>
                (UseAlerts.SensorUnworn, $"The {site.Name()} sensor has not been worn {spell}. Ask the patient why."),
            WearState.NoSignal when _silentS >= settings.FlatAlertHours * 3600 => (
                UseAlerts.SensorSilent,
                $"The {site.Name()} sensor has measured nothing {spell}. Check that it is charged, switched on and in range."),
            _ => null,
        };
    }
}
