using Gateway.Messages;
using Gateway.Motion;
using Gateway.Motion.Joints;
using Gateway.Pipeline.Results;
using Gateway.Simulation.Person;
using MathNet.Numerics.Statistics;

namespace Gateway.Accuracy.Joints;

internal sealed class SimulatedAnglesStudy : IAccuracyStudy
{
    private const int People = 8, DurationTicks = 30 * 60 * Grid.RateHz, CalibrationTicks = 40 * Grid.RateHz;

    public int Order => 63;

    public string Title => "Joint angles over half an hour, in simulation";

    /// <summary>Each live angle's errors after the calibration, by <see cref="Dof"/>. A missing angle is NaN.</summary>
    public static double[][] ErrorsDeg(int seed)
    {
        var side = (Side)(seed % 2);
        var settings = new PersonSettings
        {
            Seed = seed,
            AffectedSide = side,
            Impairment = seed % 4 * 0.25,
            HeightM = 1.55 + seed % 5 * 0.08,
            MountingErrorDeg = 30,
            FacingDeg = 70 * seed,
        };
        var person = new SimulatedPerson(settings, Script(side));
        var results = JointsBench.Run(
            Segments.All.Select(segment => segment.SiteOn(side))
                .ToDictionary(site => site, site => person.Samples(site).Take(CalibrationTicks + DurationTicks)),
            bench =>
            {
                if (bench.Tick == 0) bench.Send(StartCalibration.Command);
                if (bench.Tick >= CalibrationTicks && bench.Tick % 1000 == 0) bench.Send(StreamPose.Command);
            });

        var truth = person.TruePoses(rateHz: 10).Skip(CalibrationTicks / 10 + 1);
        var pairs = results.Of<LivePose>(ResultKind.Live)
            .Zip(truth, (pose, real) => (Deg: InOrder(side == Side.Left ? pose.Left : pose.Right), TrueRad: real.AnglesRad(side)))
            .ToList();
        return
        [
            .. Dofs.All.Select(dof =>
                pairs.Select(pair => (pair.Deg[(int)dof] ?? double.NaN) - pair.TrueRad[dof] * Units.DegPerRad).ToArray()),
        ];
    }

    public static double?[] InOrder(ArmPose? pose) =>
    [
        pose?.TrunkFlexionDeg, pose?.TrunkBendDeg, pose?.TrunkRotationDeg, pose?.ShoulderFlexionDeg, pose?.ShoulderAbductionDeg,
        pose?.ShoulderRotationDeg, pose?.ElbowFlexionDeg, pose?.ForearmPronationDeg,
        pose?.WristFlexionDeg, pose?.WristDeviationDeg,
    ];

    public Task<string> ReportAsync()
    {
        var runs = Enumerable.Range(1, People).Select(ErrorsDeg).ToList();
        var rows = Dofs.All.Select(dof => runs.SelectMany(run => run[(int)dof]).ToArray()).Zip(Dofs.All, (errorsDeg, dof) =>
            $"| {dof.Name().Replace('_', ' ')} | {errorsDeg.RootMeanSquare():F2}° | {errorsDeg.MaximumAbsolute():F2}° |");
        return Task.FromResult($"""
            {People} simulated people, from healthy to badly impaired, do the guided calibration and then 30 minutes of tasks,
            chores, free movement, walking and rest. Every sensor is mounted 30° off, with noise, a wandering gyroscope bias and
            no magnetometer. Errors are of `live/pose`, with no offset removed; the target is 5°. The simulated body is rigid and
            follows the calibration exactly, so this shows that drift is held, and says nothing of accuracy on people.

            | Angle | RMS error | Largest error |
            |---|---|---|
            {string.Join('\n', rows)}
            """);
    }

    private static IEnumerable<Activity> Script(Side side)
    {
        yield return Activity.Calibrate();
        while (true)
        {
            yield return Activity.Drink(side, 3);
            yield return Activity.FreeMovement(90);
            yield return Activity.Rest(120);
            yield return Activity.Reach(side, 5);
            yield return Activity.Walk(45);
            yield return Activity.Chores(120);
        }
    }
}
