using Gateway.Motion;
using Gateway.Motion.Repetitions.Smoothing;
using Gateway.Motion.Signals;
using Gateway.Testing;

namespace Gateway.Accuracy.Repetitions;

/// <summary>The smoother's velocity between two rests of a real sensor, as RMS values.</summary>
internal sealed record SmoothedStretch(double DurationS, double TrueSpeedMps, double ErrorMps)
{
    public double ErrorShare => ErrorMps / TrueSpeedMps;
}

internal sealed class SmootherStudy : IAccuracyStudy
{
    /// <summary>A stretch is smoothed this long after it ends, as a repetition would be.</summary>
    private const int RestTicks = 150;

    public int Order => 51;

    public string Title => "The repetition smoother on a real sensor";

    public static List<SmoothedStretch> Measure() =>
    [
        .. Directory.GetFiles(SharedData.PathOf("data/orientation"), "*translation_with_breaks*.truth.csv.gz")
            .Order(StringComparer.Ordinal)
            .SelectMany(Measure),
    ];

    public Task<string> ReportAsync()
    {
        var rows = Measure().Select((stretch, index) =>
            $"| {index + 1} | {stretch.DurationS:0} | {stretch.TrueSpeedMps:0.000} "
            + $"| {stretch.ErrorMps:0.000} | {stretch.ErrorShare * 100:0.0} % |");
        return Task.FromResult($"""
            A real IMU, moved by hand, in the rest-to-rest stretches of BROAD's translation trial with breaks. These last several
            times as long as a repetition, with no rest inside. The error is the RMS of the velocity vector's difference from the
            cameras' (low-passed at 8 Hz), after one best-fit turn about the vertical for each stretch. No magnetometer is used.
            This trial was in view while the smoother was first tuned.

            | Stretch | Duration, s | RMS speed, m/s | Error, m/s | Error |
            |---|---|---|---|---|
            {string.Join('\n', rows)}
            """);
    }

    private static IEnumerable<SmoothedStretch> Measure(string truthPath)
    {
        var samples = SharedData.ReadRecording(truthPath.Replace(".truth", "", StringComparison.Ordinal));
        var truth = SharedData.ReadNumbers(truthPath);
        var (smoother, moving, first) = (new TaskSmoother(), truth["moving"], 0);
        var smoothedUntil = 0;
        for (var row = 1; row + RestTicks < samples.Length; row++)
        {
            if (moving[row] == moving[row - 1]) continue;
            if (moving[row] == 1)
            {
                first = row;
                continue;
            }

            smoother.Solve(samples.AsSpan(smoothedUntil..(row + RestTicks)));
            smoother.Learn();
            var velocityMps = smoother.VelocityMps[(first - smoothedUntil)..(row - smoothedUntil)].ToArray();
            smoothedUntil = row + RestTicks;
            yield return Compare(velocityMps, TrueVelocityMps(truth, first, row - first));
        }
    }

    /// <summary>Null where the cameras lost the sensor.</summary>
    private static Vec3?[] TrueVelocityMps(Dictionary<string, double[]> truth, int first, int count)
    {
        Vec3 Position(int row) => new(truth["x_m"][row], truth["y_m"][row], truth["z_m"][row]);
        var raw =
            Enumerable.Range(first, count).Select(row => (Position(row + 1) - Position(row - 1)) / (2 * Grid.StepS)).ToArray();
        var filled = new Vec3[count];
        for (var i = 0; i < count; i++) filled[i] = raw[i].IsFinite ? raw[i] : filled[Math.Max(0, i - 1)];
        new VectorFilter(Butterworth.LowPass(4, 8)).RunWithoutLag(filled);
        return [.. filled.Select((velocity, i) => raw[i].IsFinite ? velocity : (Vec3?)null)];
    }

    private static SmoothedStretch Compare(Vec3[] estimateMps, Vec3?[] trueMps)
    {
        var pairs = estimateMps.Zip(trueMps).Where(pair => pair.Second is not null)
            .Select(pair => (Estimate: pair.First, True: pair.Second!.Value)).ToList();
        var turn = Quat.FromAxisAngle(Vec3.UnitZ, Math.Atan2(
            pairs.Sum(pair => pair.Estimate.Cross(pair.True).Z),
            pairs.Sum(pair => pair.Estimate.X * pair.True.X + pair.Estimate.Y * pair.True.Y)));
        return new(
            Grid.TimeS(estimateMps.Length),
            Math.Sqrt(pairs.Average(pair => pair.True.LengthSquared)),
            Math.Sqrt(pairs.Average(pair => (turn.Rotate(pair.Estimate) - pair.True).LengthSquared)));
    }
}
