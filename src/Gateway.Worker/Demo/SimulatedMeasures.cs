using Gateway.Messages;
using MathNet.Numerics.Distributions;
using MathNet.Numerics.Statistics;

namespace Gateway.Worker.Demo;

/// <summary>
/// Invents the payloads of a simulated patient's past. Putting four weeks of samples through the pipeline would take many
/// minutes, so these come straight from an impairment between 0 (none) and 1 (severe), with noise.
/// </summary>
internal sealed class SimulatedMeasures(string side, Random random)
{
    private const int FirstHour = 7, Repetitions = 5;
    private const double OtherArmMinutes = 270, ValidFromMinutes = 480;

    /// <summary>How busy the hands are in each waking hour: most at meals.</summary>
    private static readonly double[] Rhythm = [0.9, 1.5, 1.0, 1.2, 0.9, 1.5, 0.7, 0.3, 0.8, 1.0, 1.3, 1.6, 0.8, 0.5];

    public static double FuglMeyer(double impairment) => Math.Round(66 - (45 * impairment));

    public UseDay Day(DateOnly date, double useMinutes, bool isUnworn, bool isShort)
    {
        // On a short day the sensors come off after lunch, and every day they charge overnight.
        var wornHours = isShort ? 6 : Rhythm.Length;
        var (weak, other) =
            (Hours(About(useMinutes, 0.15), isUnworn ? 0 : wornHours), Hours(About(OtherArmMinutes, 0.12), wornHours));
        var (left, right) = side == "left" ? (weak, other) : (other, weak);
        var isValid = Arm(weak).MeasuredMinutes >= ValidFromMinutes;
        return new()
        {
            Date = date,
            TimeZone = "UTC",
            Complete = true,
            Valid = isValid,
            InvalidReason = isValid ? null : $"The {side} wrist was measured for less than 8 hours.",
            Measure = UseMeasures.Gmac,
            AffectedSide = side,
            Left = Arm(left),
            Right = Arm(right),
            PairedMinutes = Arm(weak).MeasuredMinutes,
            UseRatio = isUnworn ? null : Math.Round(weak.Sum()!.Value / other.Sum()!.Value, 2),
            BothArmsMinutes = isUnworn ? null : Math.Round(0.8 * weak.Sum()!.Value, 1),
            Hours =
            [
                .. Enumerable.Range(0, 24).Select(hour => new UseHour
                {
                    Hour = hour,
                    LeftUseMinutes = left[hour],
                    LeftMeasuredMinutes = left[hour] is null ? 0 : 60,
                    RightUseMinutes = right[hour],
                    RightMeasuredMinutes = right[hour] is null ? 0 : 60,
                }),
            ],
        };
    }

    public ElementsMinute Elements(double impairment) => new()
    {
        Wrists =
        [
            .. ((string[])["left", "right"]).Select(arm => new WristElements
            {
                Site = "wrist-" + arm,
                SignalS = 60,
                MeasuredS = 60,
                BodyFrameS = 60,
                Count = random.Next(80, 160),
                MeanShape = Shape(arm == side ? impairment : 0),
            }),
        ],
    };

    public (Assessment, IReadOnlyList<Repetition>) Task(string id, string task, double impairment)
    {
        var today = About(impairment, 0.04);
        List<Repetition> repetitions =
            [.. Enumerable.Range(1, Repetitions).Select(number => Repetition(id, task, number, About(today, 0.12)))];
        var measures = repetitions.SelectMany(repetition => repetition.Joints!.Measures().Concat(
            [
                (MeasureNames.MovementTimeS, repetition.MovementTimeS),
                (MeasureNames.PeakSpeedMps, repetition.PeakSpeedMps),
                (MeasureNames.MovementUnits, repetition.MovementUnits),
                (MeasureNames.Sparc, repetition.Sparc),
                (MeasureNames.TrunkDisplacementM, repetition.TrunkDisplacementM),
            ]))
            .Where(measure => measure.Item2 is not null)
            .GroupBy(measure => measure.Item1, measure => measure.Item2!.Value)
            .ToDictionary(measure => measure.Key, measure => Summary([.. measure.Order()]));
        var assessment = Completed(id, task, repetitions[^1].EndS) with
        {
            Repetitions = Repetitions,
            ValidRepetitions = Repetitions,
        };
        return (assessment with { RepetitionsWanted = Repetitions, Measures = measures }, repetitions);
    }

    public Assessment FreeMovement(string id, double impairment) => Completed(id, "random", 90) with
    {
        FreeMovement = new()
        {
            MovedEnough = true,
            BodyFrame = true,
            MeasuredS = 90,
            MovingS = 80,
            ElementCount = random.Next(300, 500),
            HomogeneousFraction = Math.Round(0.85 - (0.3 * impairment), 2),
            HomogeneousShape = Shape(impairment / 3),
            OutlierShape = Shape(1 + impairment),
        },
        Impairment = new()
        {
            FuglMeyer = Math.Min(66, Math.Round(About(FuglMeyer(impairment), 0.05))),
            ModelId = "simulated",
            RmsePoints = 6,
            MaePoints = 5,
            OutOfRange = false,
            Simulated = true,
            Warnings = [],
        },
    };

    private Assessment Completed(string id, string task, double durationS) => new()
    {
        Id = id,
        Task = task,
        Side = side,
        Outcome = AssessmentOutcomes.Completed,
        DurationS = durationS,
        Repetitions = 0,
        ValidRepetitions = 0,
        Measures = new Dictionary<string, MeasureSummary>(),
    };

    private Repetition Repetition(string assessment, string task, int number, double impairment)
    {
        var (moves, healthyS) = task == "drinking" ? (4, 6.0) : (1, 1.0);
        var timeS = Math.Round(About(healthyS * (1 + (1.2 * impairment)), 0.05), 2);
        var (peakMps, wobble) = (About(0.75 - (0.4 * impairment), 0.05), random.NextDouble() * 6);
        double Speed(double at) =>
            peakMps * Math.Pow(Math.Sin(Math.PI * moves * at), 2) * (at is > 0.25 and < 0.75 && moves > 1 ? 0.75 : 1)
            * (1 - (0.2 * impairment * (1 + Math.Sin((20 * Math.Sqrt(moves) * at) + wobble))));
        double[] profile = [.. Enumerable.Range(0, 101).Select(percent => Math.Round(Speed(percent / 100.0), 3))];
        return new()
        {
            Assessment = assessment,
            Task = task,
            Side = side,
            Number = number,
            Valid = true,
            StartS = 20 * number,
            EndS = (20 * number) + timeS,
            MovementTimeS = timeS,
            PeakSpeedMps = profile.Max(),
            MovementUnits = (int)Math.Round(About(moves * (1 + (3 * impairment)), 0.1)),
            Sparc = Math.Round(About(-1.5 - (0.3 * moves) - impairment, 0.04), 2),
            TrunkDisplacementM = Math.Round(About(0.02 + (0.11 * impairment), 0.1), 3),
            SpeedProfileMps = profile,
            Joints = new()
            {
                Alignment = JointAlignments.Calibrated,
                RangeOfMotionDeg = new Dictionary<string, double>
                {
                    ["elbowFlexion"] = Math.Round(About(95 - (40 * impairment), 0.04)),
                    ["shoulderElevation"] = Math.Round(About(62 - (20 * impairment), 0.05)),
                    ["forearmPronation"] = Math.Round(About(48 - (25 * impairment), 0.08)),
                    ["trunkFlexion"] = Math.Round(About(3 + (16 * impairment), 0.1)),
                },
                Features = new Dictionary<string, double>(),
                MissingSites = [],
            },
        };
    }

    private static MeasureSummary Summary(double[] sorted) => new()
    {
        Count = sorted.Length,
        Mean = Math.Round(sorted.Average(), 3),
        Median = sorted[sorted.Length / 2],
        Sd = Math.Round(ArrayStatistics.StandardDeviation(sorted), 4),
        Min = sorted[0],
        Max = sorted[^1],
    };

    /// <summary>A bell of mean 1 that flattens and leans early with impairment.</summary>
    private static double[] Shape(double impairment)
    {
        double Speed(int step) =>
            Math.Pow(Math.Abs(Math.Sin(Math.PI * Math.Pow(step / 49.0, 1 - (0.25 * impairment)))), 1.4 - (0.5 * impairment));
        var mean = Enumerable.Range(0, 50).Average(Speed);
        return [.. Enumerable.Range(0, 50).Select(step => Math.Round(Speed(step) / mean, 3))];
    }

    private double?[] Hours(double dayMinutes, int wornHours) =>
    [
        .. Enumerable.Range(-FirstHour, 24).Select(hour => hour >= 0 && hour < wornHours
            ? Math.Round(Math.Clamp(About(dayMinutes * Rhythm[hour] / Rhythm.Sum(), 0.3), 0, 60), 1)
            : (double?)null),
    ];

    private static ArmDay Arm(double?[] hours)
    {
        var measuredMinutes = 60.0 * hours.Count(hour => hour is not null);
        return new()
        {
            UseMinutes = measuredMinutes > 0 ? Math.Round(hours.Sum()!.Value, 1) : null,
            MeasuredMinutes = measuredMinutes,
            WornMinutes = measuredMinutes,
            NotWornMinutes = 1440 - measuredMinutes,
            Coverage = Math.Round(measuredMinutes / 1440, 3),
        };
    }

    private double About(double value, double relativeSd) => value * Normal.Sample(random, 1, relativeSd);
}
