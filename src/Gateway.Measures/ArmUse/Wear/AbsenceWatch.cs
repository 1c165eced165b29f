using Gateway.Messages;
using Gateway.Motion;
using Gateway.Motion.Wear;
using Gateway.Pipeline.Late;

namespace Gateway.Measures.ArmUse.Wear;

/// <summary>Raises one alert for each long spell in which a sensor is unworn, flat or silent.</summary>
internal sealed class AbsenceWatch(Site site, MeasureContext context, UseAlerter alerter, SensorMemory memory)
{
    /// <summary>A sensor that falls silent with no more charge than this has run out.</summary>
    private const int FlatPercent = 10;

    /// <summary>The log's time and the running time may differ by this much without any new movement.</summary>
    private const int ClockSlackS = 60;

    private int? _lastBatteryPercent;
    private long _silentS;

    /// <summary>The part of the spell that had no signal, and that the sensor's log may yet show to have been wear.</summary>
    private long _awaitedS = memory.UnusedS;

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

        var log = context.LogOf(site);
        if (log is null) _awaitedS = 0;
        else AllowFor(log, context.Timeline.StampAt(second).Utc, wear.State);

        // A flat sensor that was charged and then left on the table is news again.
        var mayAlert = Alerted is null || (Alerted == UseAlerts.SensorFlat && wear.State == WearState.NotWorn);
        if (mayAlert && Trouble(wear.State, log) is var (code, message))
        {
            Alerted = code;
            alerter.AboutSensor(second, code, message, site);
        }

        return Alerted != before;
    }

    /// <summary>A sensor that logs is silent only from where its log ends, and its log's movement ends a spell too.</summary>
    private void AllowFor(LogStanding log, DateTime nowUtc, WearState state)
    {
        long SinceS(DateTime utc) => (long)Math.Max(0, (nowUtc - utc).TotalSeconds);
        if (log.MovedUtc is { } moved && SinceS(moved) < UnusedS - ClockSlackS) (UnusedS, Alerted) = (SinceS(moved), null);
        _silentS = Math.Min(_silentS, SinceS(log.WorkedUntilUtc));
        _awaitedS = Math.Min(_awaitedS + (state == WearState.NoSignal ? 1 : 0), Math.Min(UnusedS, SinceS(log.WorkedUntilUtc)));
        if (!log.IsAwaited(log.WorkedUntilUtc.AddTicks(1), nowUtc)) _awaitedS = 0;
    }

    private (string Code, string Message)? Trouble(WearState state, LogStanding? log)
    {
        var settings = context.Settings.ArmUse;
        if (_silentS >= settings.FlatAlertHours * 3600 && _lastBatteryPercent <= FlatPercent)
            return (UseAlerts.SensorFlat, $"The {site.Name()} sensor has run flat ({_lastBatteryPercent} %). Charge it.");
        if (UnusedS - _awaitedS < settings.UnwornAlertHours * 3600) return null;

        var spell = $"for {(UnusedS - _awaitedS) / 3600} h";
        var unworn = (UseAlerts.SensorUnworn, $"The {site.Name()} sensor has not been worn {spell}. Ask the patient why.");
        return state switch
        {
            WearState.NotWorn => unworn,
            WearState.NoSignal when log is not null && _awaitedS > 0 => unworn,
            WearState.NoSignal when log is not null && _silentS >= settings.FlatAlertHours * 3600 => (
                UseAlerts.SensorSilent,
                $"No log has come from the {site.Name()} sensor {spell}. Charge it, and bring it to the gateway."),
            WearState.NoSignal when _silentS >= settings.FlatAlertHours * 3600 => (
                UseAlerts.SensorSilent,
                $"The {site.Name()} sensor has measured nothing {spell}. Check that it is charged, switched on and in range."),
            _ => null,
        };
    }
}
