using System.Globalization;
using Gateway.Motion;
using Gateway.Motion.Signals;
using Gateway.Testing;
using MathNet.Numerics.Interpolation;

namespace Gateway.Accuracy.Repetitions;

/// <summary>One repetition as cameras measure it. Indices are ticks.</summary>
internal sealed record TrueRepetition(int First, int Last, double PeakSpeedMps, double PathLengthM)
{
    public double MovementTimeS => Grid.TimeS(Last - First);
}

/// <summary>A wrist's pose at each tick, from cameras or edited since.</summary>
/// <param name="PositionM">z up.</param>
/// <param name="Orientation">Sensor to earth.</param>
/// <param name="Trials">The ticks within which each repetition lies.</param>
internal sealed record OpticalMovement(Vec3[] PositionM, Quat[] Orientation, (int First, int Last)[] Trials)
{
    private const int MarginTicks = 30;

    public int Count => PositionM.Length;

    public static OpticalMovement Read(string task, string person)
    {
        var folder = SharedData.PathOf($"data/{task}");
        var pose = SharedData.ReadNumbers(Directory.GetFiles(Path.Combine(folder, person), "wrist-*.truth.csv.gz").Single());
        var truth = SharedData.ReadCells(Path.Combine(folder, "truth.csv"));
        int Tick(string column, int row) => Grid.Ticks(double.Parse(truth[column][row], CultureInfo.InvariantCulture));
        var rows = Enumerable.Range(0, pose["qw"].Length).ToList();
        var positionM = rows.Select(row => new Vec3(pose["x_m"][row], pose["y_m"][row], pose["z_m"][row])).ToArray();

        // The file's rounding to 0.01 mm would be 0.07 m/s² of noise once differentiated twice.
        new VectorFilter(Butterworth.LowPass(4, 10)).RunWithoutLag(positionM);
        return new(
            positionM,
            [.. rows.Select(row => new Quat(pose["qw"][row], pose["qx"][row], pose["qy"][row], pose["qz"][row]).Normalized())],
            [
                .. Enumerable.Range(0, truth["person"].Length).Where(row => truth["person"][row] == person)
                    .Select(row => (Tick("start_s", row) - MarginTicks, Tick("end_s", row) + MarginTicks)),
            ]);
    }

    /// <summary>Each from the first to the last crossing of 5 % of its peak speed.</summary>
    public List<TrueRepetition> Repetitions() =>
    [
        .. Trials.Select(trial =>
        {
            var ticks = Enumerable.Range(trial.First, trial.Last - trial.First + 1).ToList();
            var peakMps = ticks.Max(SpeedMps);
            var (first, last) =
                (ticks.Find(tick => SpeedMps(tick) > 0.05 * peakMps), ticks.FindLast(tick => SpeedMps(tick) > 0.05 * peakMps));
            return new TrueRepetition(first, last, peakMps, Enumerable.Range(first, last - first + 1).Sum(SpeedMps) * Grid.StepS);
        }),
    ];

    public double SpeedMps(int tick) => (PositionM[tick + 1] - PositionM[tick - 1]).Length / (2 * Grid.StepS);

    /// <summary>
    /// The same path at another pace. <paramref name="places"/> gives the old tick for each new one, and never falls.
    /// </summary>
    public OpticalMovement Retimed(IReadOnlyList<double> places)
    {
        var ticks = Enumerable.Range(0, Count).Select(tick => (double)tick).ToArray();
        Func<double, double> Curve(IEnumerable<double> values) =>
            CubicSpline.InterpolateNaturalSorted(ticks, [.. values]).Interpolate;
        var turns = Orientation.ToArray();
        for (var i = 1; i < Count; i++)
        {
            var (before, now) = (turns[i - 1], turns[i]);
            if (before.W * now.W + before.Vector.Dot(now.Vector) < 0) turns[i] = new(-now.W, -now.X, -now.Y, -now.Z);
        }

        var p = Enumerable.Range(0, 3).Select(axis => Curve(PositionM.Select(each => each[axis]))).ToArray();
        var v = Enumerable.Range(0, 3).Select(axis => Curve(turns.Select(each => each.Vector[axis]))).ToArray();
        var w = Curve(turns.Select(each => each.W));
        int NewTick(int old) => places.TakeWhile(place => place < old).Count();
        return new(
            [.. places.Select(at => new Vec3(p[0](at), p[1](at), p[2](at)))],
            [.. places.Select(at => new Quat(w(at), v[0](at), v[1](at), v[2](at)).Normalized())],
            Array.ConvertAll(Trials, trial => (NewTick(trial.First), NewTick(trial.Last))));
    }

    /// <summary>Adds a displacement, for which the forearm turns about the elbow as far as it can.</summary>
    public OpticalMovement Displaced(Func<int, Vec3> byM)
    {
        const double ForearmM = 0.28;
        return this with
        {
            PositionM = [.. PositionM.Select((positionM, tick) => positionM + byM(tick))],
            Orientation =
            [
                .. Orientation.Select((each, tick) =>
                    Quat.FromRotationVector(each.Rotate(Vec3.UnitX).Cross(byM(tick)) / ForearmM) * each),
            ],
        };
    }
}
