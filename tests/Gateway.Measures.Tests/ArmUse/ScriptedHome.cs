using Gateway.Measures.ArmUse;
using Gateway.Motion;
using Gateway.Pipeline.Time;

namespace Gateway.Measures.Tests.ArmUse;

internal enum Doing
{
    NoSignal,
    OnTable,

    /// <summary>A weak arm that lies in the lap, with nothing but noise to show.</summary>
    LyingStill,

    /// <summary>Hanging and shaken, which is wear and no use.</summary>
    Hanging,

    /// <summary>Raised and shaken.</summary>
    InUse,
}

/// <summary>Runs a live gateway on scripted wrists, a minute at a time. The signals are plain, so that a week is quick.</summary>
internal sealed class ScriptedHome(ArmUseSettings settings)
{
    public static readonly TimeZoneInfo Stockholm = TimeZoneInfo.FindSystemTimeZoneById("Europe/Stockholm");

    private static readonly Vec3[][] Seconds = [.. Enum.GetValues<Doing>().Select(OneSecondOf)];

    public MemoryJournal Journal { get; } = new();

    public int? BatteryPercent { get; init; }

    /// <summary>From a start to a clean stop, both on the patient's clock.</summary>
    public void Run(DateTime from, DateTime to, Func<Side, DateTime, Doing> script)
    {
        var (startUtc, endUtc) = (TimeZoneInfo.ConvertTimeToUtc(from, Stockholm), TimeZoneInfo.ConvertTimeToUtc(to, Stockholm));
        var measure = new ArmUseMeasure(new MeasureContext([Site.WristLeft, Site.WristRight], Journal)
        {
            Patient = new() { AffectedSide = Side.Left, TimeZone = Stockholm },
            Settings = new() { ArmUse = settings },
            Timeline = new RecordingTimeline(startUtc),
            History = Journal,
            IsLive = true,
            BatteryPercent = _ => BatteryPercent,
        });
        var moment = new Moment();
        for (var utc = startUtc; utc < endUtc; utc = utc.AddMinutes(1))
        {
            var clock = TimeZoneInfo.ConvertTimeFromUtc(utc, Stockholm);
            var (left, right) = (script(Side.Left, clock), script(Side.Right, clock));
            for (var tick = 0; tick < 60 * Grid.RateHz; tick++, moment.Tick++)
            {
                Read(ref moment[Site.WristLeft], left, tick);
                Read(ref moment[Site.WristRight], right, tick);
                measure.Update(moment);
            }
        }

        measure.Finish();
    }

    private static void Read(ref SiteReading reading, Doing doing, int tick)
    {
        (reading.StartsSegment, reading.IsPresent) = (!reading.IsPresent, doing != Doing.NoSignal);
        if (reading.IsPresent) reading.Sample = new(0, Seconds[(int)doing][tick % Grid.RateHz]);
    }

    /// <summary>The thumb is neither up nor down, so that one signal does for both arms.</summary>
    private static Vec3[] OneSecondOf(Doing doing)
    {
        var (pitchDeg, shakeMps2) = doing switch
        {
            Doing.InUse => (35, 3),
            Doing.Hanging => (-70, 0.6),
            Doing.LyingStill => (-25, 0.03),
            _ => (0, 0.03),
        };
        var up = new Vec3(Math.Sin(pitchDeg * Units.RadPerDeg), 0, Math.Cos(pitchDeg * Units.RadPerDeg)) * Units.GravityMps2;
        var shake = Vec3.UnitY * shakeMps2;
        return [.. Enumerable.Range(0, Grid.RateHz).Select(tick => up + shake * Math.Sin(Math.Tau * tick / 50))];
    }
}
