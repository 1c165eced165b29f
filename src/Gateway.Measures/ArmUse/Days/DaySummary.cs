using Gateway.Messages;
using Gateway.Motion;
using MathNet.Numerics.Statistics;

namespace Gateway.Measures.ArmUse.Days;

/// <summary>Adds up the minutes of one day, of which there is at least one.</summary>
internal sealed class DaySummary(DateOnly date, LedgerMinute[] minutes, MeasureContext context)
{
    private const int LongestPauseInBoutS = 2;

    /// <summary>More time than this that may belong to another day spoils the day.</summary>
    private const int MostUnsureS = 3600;

    /// <summary>More lost rest than this, a twentieth of the usual ten hours, spoils the day.</summary>
    private const int MostLostRestS = 1800;

    /// <summary>Time enough to heed the warning and put swapped sensors right.</summary>
    private const int MostSwappedS = 1800;

    private readonly DayCounts _counts = new(minutes);
    private readonly TimeZoneInfo _zone = context.Patient.TimeZone;
    private readonly DateTime _startUtc = context.Patient.TimeZone.StartUtc(date);
    private readonly DateTime _endUtc = context.Patient.TimeZone.StartUtc(date.AddDays(1));
    private readonly int _unsureS = minutes.Where(minute => minute.Stamp.Unsure).Sum(minute => minute.Record.DurationS);

    private readonly PairedSeconds _paired = minutes.Aggregate(
        default(PairedSeconds), (sum, minute) => sum + PairedSeconds.Of(minute.Pattern(Side.Left), minute.Pattern(Side.Right)));

    private TimeSpan Length => _endUtc - _startUtc;

    /// <summary>The day up to a time, which may lie beyond its end.</summary>
    public UseDay Describe(DateTime nowUtc)
    {
        var elapsed = nowUtc < _endUtc ? nowUtc - _startUtc : Length;
        var (left, right, last) = (DescribeArm(Side.Left, elapsed), DescribeArm(Side.Right, elapsed), minutes[^1].Record);
        var walking = minutes.Select(minute => minute.Record.WalkingS).OfType<int>().ToList();
        var (mixed, distorted, affected) =
            (FindMixture(), FindLostRest() ?? FindSwap(), Sites.ParseSide(last.AffectedSide ?? ""));
        var invalidReason = mixed ?? distorted ?? FindShortfall(left, right) ?? FindUnsureTime();
        var ratio = affected is { } weak && _paired.UseS(weak.Opposite()) > 0
            ? Math.Round(_paired.UseS(weak) / (double)_paired.UseS(weak.Opposite()), 3)
            : (double?)null;
        var withheld = ratio is null ? null : mixed ?? distorted ?? FindUnlikeArms(last.Measure);
        return new()
        {
            Date = date,
            TimeZone = _zone.Id,
            LengthMinutes = (int)Length.TotalMinutes,
            Complete = nowUtc >= _endUtc,
            Valid = invalidReason is null,
            InvalidReason = invalidReason,
            Measure = last.Measure,
            Model = last.Model,
            AffectedSide = last.AffectedSide,
            Left = left,
            Right = right,
            PairedMinutes = Minutes(_paired.AllS),
            UseRatio = withheld is null ? ratio : null,
            UseRatioWithheld = withheld,
            ByCounts = affected is { } side && distorted is null ? _counts.Compare(side) : null,
            BothArmsMinutes = _paired.AllS == 0 ? null : Minutes(_paired.BothS),
            WalkingMinutes = walking.Count == 0 ? null : Minutes(walking.Sum()),
            TimeUnsureMinutes = Minutes(_unsureS),
            MissingSites = OpenMinute.MissingSites(HasSignal(left), HasSignal(right), walking.Count > 0),
            Hours = DescribeHours(),
        };
    }

    private static double Minutes(double seconds) => Math.Round(seconds / 60, 2);

    private static double UndecidedMinutes(ArmDay? arm) => arm?.WornMinutes - arm?.MeasuredMinutes ?? 0;

    private static bool HasSignal(ArmDay? arm) => arm?.WornMinutes + arm?.NotWornMinutes > 0;

    private static (double? Use, double Measured) UseMinutes(IEnumerable<LedgerMinute> some, Side side)
    {
        var measuredS = some.Sum(minute => Patterns.MeasuredS(minute.Pattern(side)));
        return (measuredS == 0 ? null : Minutes(some.Sum(minute => UseS(minute, side))), Minutes(measuredS));
    }

    private static int UseS(LedgerMinute minute, Side side) => minute.Pattern(side).Count(UseLetters.InUse);

    private static string? FindUnlikeArms(string measure) => NamedMeasures.JudgesArmsAlike(measure)
        ? null
        : $"The measure {measure} judges the affected arm by other rules than the other arm.";

    private string? FindMixture() =>
        minutes.DistinctBy(minute => (minute.Record.Measure, minute.Record.Model, minute.Record.AffectedSide)).Count() > 1
            ? "The measure or the affected side was changed during the day."
            : null;

    private string? FindLostRest() => Sites.Sides
        .Where(side => minutes.Sum(minute => minute.Arm(side)?.GapsFromRestS - minute.Arm(side)?.GapsIntoRestS) > MostLostRestS)
        .Select(side => $"The {side.Name()} sensor lost its signal whenever it rested, which makes use look high. "
            + "Switch off its sleep mode.")
        .FirstOrDefault();

    private string? FindSwap()
    {
        var swappedS = minutes.Where(minute => minute.Record.LooksSwapped).Sum(
            minute => Math.Max(Patterns.MeasuredS(minute.Pattern(Side.Left)), Patterns.MeasuredS(minute.Pattern(Side.Right))));
        return swappedS > MostSwappedS || (swappedS > 0 && minutes[^1].Record.LooksSwapped)
            ? "A wrist sensor looked as if it was on the other arm. Check the sensors' labels."
            : null;
    }

    private string? FindShortfall(ArmDay? left, ArmDay? right)
    {
        var (what, measuredMinutes) = left is not null && right is not null
            ? ("Both arms were", Minutes(_paired.AllS))
            : ("The arm was", (left ?? right)?.MeasuredMinutes ?? 0);
        var neededHours = context.Settings.ArmUse.ValidDayHours;
        if (measuredMinutes >= neededHours * 60) return null;

        var undecidedMinutes = Math.Max(UndecidedMinutes(left), UndecidedMinutes(right));
        return $"{what} measured for {Math.Floor(measuredMinutes / 6) / 10} h, and a valid day needs {neededHours} h."
            + (undecidedMinutes < 1
                ? ""
                : $" For {undecidedMinutes:0} min a sensor was or may have been turned, or the measure had no answer.");
    }

    private string? FindUnsureTime()
    {
        // A day that is unsure throughout is still one whole day, and its record says that its date is unsure.
        var isMixed = _unsureS > MostUnsureS && minutes.Any(minute => !minute.Stamp.Unsure);
        return isMixed ? $"{_unsureS / 60} min may belong to another day, because the clock was not set." : null;
    }

    private ArmDay? DescribeArm(Side side, TimeSpan elapsed)
    {
        if (minutes.All(minute => minute.Arm(side) is null)) return null;
        var (use, measured) = UseMinutes(minutes, side);
        var wornS = minutes.Sum(minute => Patterns.WornS(minute.Pattern(side)));
        var notWornS = minutes.Sum(minute => minute.Pattern(side).Count(UseLetters.NotWorn));
        var (useS, bouts) = (minutes.Sum(minute => UseS(minute, side)), BoutsS(side));
        return new()
        {
            UseMinutes = use,
            MeasuredMinutes = measured,
            LateMinutes = Minutes(minutes.Sum(minute => side == Side.Left ? minute.LateS.Left : minute.LateS.Right)),
            WornMinutes = Minutes(wornS),
            NotWornMinutes = Minutes(notWornS),
            NoSignalMinutes = Minutes(Math.Max(0, elapsed.TotalSeconds - wornS - notWornS)),
            Coverage = Math.Round(Math.Min(1, measured / Length.TotalMinutes), 3),
            AloneMinutes = _paired.AllS == 0 ? null : Minutes(_paired.AloneS(side)),
            IntensityMps2 = useS == 0
                ? null
                : Math.Round(minutes.Sum(minute => UseS(minute, side) * (minute.Arm(side)?.IntensityMps2 ?? 0)) / useS, 2),
            Bouts = use is null ? null : bouts.Count,
            MedianBoutS = bouts.Count == 0 ? null : bouts.Select(boutS => (double)boutS).Median(),
            LongestBoutS = bouts.Count == 0 ? null : bouts.Max(),
            Counts = _counts.Total(side),
            ActiveMinutes = _counts.ActiveS(side) is { } activeS ? Minutes(activeS) : null,
        };
    }

    /// <summary>Each from its first second of use to its last.</summary>
    private List<int> BoutsS(Side side)
    {
        var (bouts, pauseS) = (new List<int>(), LongestPauseInBoutS + 1);
        for (var i = 0; i < minutes.Length; i++)
        {
            if (i > 0 && !minutes[i].Follows(minutes[i - 1])) pauseS = LongestPauseInBoutS + 1;
            foreach (var letter in minutes[i].Pattern(side))
            {
                if (letter == UseLetters.InUse && pauseS > LongestPauseInBoutS) bouts.Add(1);
                else if (letter == UseLetters.InUse) bouts[^1] += pauseS + 1;
                pauseS = letter == UseLetters.InUse ? 0 : pauseS + 1;
            }
        }

        return bouts;
    }

    private UseHour[] DescribeHours()
    {
        var byHour = minutes.ToLookup(minute => (int)(minute.Stamp.Utc - _startUtc).TotalHours);
        return [.. Enumerable.Range(0, (int)Math.Ceiling(Length.TotalHours)).Select(Describe)];

        UseHour Describe(int index)
        {
            var (left, right) = (UseMinutes(byHour[index], Side.Left), UseMinutes(byHour[index], Side.Right));
            return new()
            {
                Hour = _zone.ClockAt(_startUtc.AddHours(index)).Hour,
                LeftUseMinutes = left.Use,
                LeftMeasuredMinutes = left.Measured,
                RightUseMinutes = right.Use,
                RightMeasuredMinutes = right.Measured,
            };
        }
    }
}
