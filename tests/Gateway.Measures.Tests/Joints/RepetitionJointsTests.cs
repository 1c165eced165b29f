using Gateway.Accuracy.Joints;
using Gateway.Measures.Joints;
using Gateway.Messages;
using Gateway.Motion;
using Gateway.Motion.Joints;
using Gateway.Pipeline;
using Gateway.Pipeline.Results;
using Gateway.Simulation.Person;

namespace Gateway.Measures.Tests.Joints;

public class RepetitionJointsTests
{
    private static readonly PatientSettings Weighed = new() { HeightM = 1.72, MassKg = 70 };
    private static readonly SimulatedPerson Drinker =
        new(new() { Impairment = 0.4 }, Activity.Rest(1), Activity.Drink(Side.Left, 1), Activity.Rest(100));

    private static readonly TrueRepetition Drink = Drinker.TrueRepetitions().Single();

    [Fact]
    public void Ranges_speed_coordination_and_lean_match_the_true_movement()
    {
        var joints = Measure(Drinker.At(Wearing.WithHand), Weighed)!;

        var truth = Drinker.TruePoses().Take(Grid.Ticks(Drink.StartS)..Grid.Ticks(Drink.EndS))
            .Select(pose => pose.LeftRad).ToList();
        double[] Degrees(Dof dof) => AllenFeatures.Degrees(truth, dof)!;
        var elbowDeg = Degrees(Dof.ElbowFlexion);
        Assert.Equal(elbowDeg.Max() - elbowDeg.Min(), joints.RangeOfMotionDeg["elbowFlexion"], 2.0);
        Assert.Equal(elbowDeg.Min(), joints.LeastElbowFlexionDeg!.Value, 3.0);
        Assert.Equal(
            elbowDeg.Zip(elbowDeg.Skip(1), (a, b) => Math.Abs(b - a) * Grid.RateHz).Max(),
            joints.PeakElbowSpeedDegps!.Value,
            3.0);
        Assert.Equal(Degrees(Dof.TrunkFlexion).Max(), joints.TrunkLeanDeg!.Value, 1.0);
        Assert.InRange(joints.InterjointCoordination!.Value, 0.98, 1);
        Assert.Equal(
            (JointAlignments.StartPose, 11, 0), (joints.Alignment, joints.RangeOfMotionDeg.Count, joints.MissingSites.Count));
        Assert.InRange(joints.Features.Count, 213, 223);
        Assert.All(joints.Measures(), measure => Assert.NotNull(measure.Value));
    }

    [Fact]
    public void Features_that_need_an_absent_sensor_or_an_unknown_mass_are_absent()
    {
        var noHand = Measure(Drinker.At(Wearing.Usual), Weighed)!;
        Assert.DoesNotContain(noHand.Features.Keys, name => name.Contains("wrist", StringComparison.OrdinalIgnoreCase));
        Assert.Contains("elbowFlexionMuscleAmplitudeNm", noHand.Features.Keys);

        var noMass = Measure(Drinker.At(Wearing.Usual), new())!;
        Assert.DoesNotContain(
            noMass.Features.Keys, name => name.Contains("Muscle") || name.StartsWith("chest", StringComparison.Ordinal));

        var noSternum = Measure(Drinker.At(Wearing.Usual).Silent(Site.Sternum, 5, 7), Weighed)!;
        Assert.Equal(["elbowFlexion", "forearmPronation"], noSternum.RangeOfMotionDeg.Keys);
        Assert.Equal(["sternum", "hand-left"], noSternum.MissingSites);
        Assert.Null(noSternum.TrunkLeanDeg ?? noSternum.PeakShoulderElevationDeg ?? noSternum.InterjointCoordination);

        Assert.Null(Measure(Drinker.At(Site.WristLeft), Weighed));
        Assert.Null(Measure(Drinker.At(Wearing.Usual), Weighed, laterS: 95));
    }

    [Fact]
    public async Task Allen_s_feature_74_is_SciPy_s_rank_correlation_of_the_true_elbow_and_wrist_flexion()
    {
        var person = new SimulatedPerson(new(), Activity.Rest(3), Activity.FreeMovement(30));
        var truth = person.TruePoses().Take(1000..2001).Select(pose => pose.LeftRad).ToList();
        var expected = await PythonOracle.AskAsync<double[]>(
            "scipy",
            new[] { Dof.ElbowFlexion, Dof.WristFlexion, Dof.WristDeviation }.Select(dof => AllenFeatures.Degrees(truth, dof)),
            "from scipy import stats; answer = [stats.spearmanr(given[0], wrist)[0] for wrist in given[1:]]");

        IReadOnlyDictionary<string, double> features = null!;
        JointsBench.Run(person.At(Wearing.WithHand), bench =>
        {
            if (bench.Tick == 3000) features = bench.Joints.Measure(Side.Left, 10, 20)!.Features;
        });
        Assert.NotEqual(expected[0], expected[1], 0.1);
        Assert.Equal(expected[0], features["elbowFlexionWristFlexionSpearman"], 0.04);
    }

    [Fact]
    public void A_repetition_that_began_88_seconds_ago_is_measured_as_it_was_at_once()
    {
        var soon = Measure(Drinker.At(Wearing.Usual), Weighed)!.Measures();
        var late = Measure(Drinker.At(Wearing.Usual), Weighed, laterS: 88 - (Drink.EndS - Drink.StartS))!.Measures();
        Assert.All(soon.Zip(late), both => Assert.Equal(both.First.Value!.Value, both.Second.Value!.Value, 1.0));
    }

    [Fact]
    public void The_spectral_features_of_a_swinging_arm_are_its_amplitude_and_frequency()
    {
        var walker = new SimulatedPerson(new(), Activity.Stand(3), Activity.Walk(30));
        var shoulderDeg = AllenFeatures.Degrees(
            walker.TruePoses().Take(1000..3000).Select(pose => pose.LeftRad), Dof.ShoulderFlexion)!;
        var upwards = Enumerable.Range(1, 1999).Where(i => shoulderDeg[i - 1] < 0 && shoulderDeg[i] >= 0).ToList();
        var strideHz = (upwards.Count - 1.0) / (upwards[^1] - upwards[0]) * Grid.RateHz;

        IReadOnlyDictionary<string, double> features = null!;
        JointsBench.Run(walker.At(Wearing.Usual), bench =>
        {
            if (bench.Tick == 3100) features = bench.Joints.Measure(Side.Left, 10, 30)!.Features;
        });
        Assert.Equal(strideHz, features["shoulderFlexionSpeedFirstFrequencyHz"], 0.03);
        Assert.Equal(
            16 * Math.Tau * strideHz, features["shoulderFlexionSpeedFirstAmplitudeDegps"], 16 * Math.Tau * strideHz * 0.25);
        Assert.Equal(40 * strideHz, features["shoulderFlexionSpeedCrossings"], 1.0);
        Assert.Equal(16 * 16 / 2, features["shoulderFlexionVarianceDeg2"], 5.0);
    }

    [Fact]
    public void The_trace_has_every_tick_and_the_torque_of_holding_the_forearm_up()
    {
        using var output = new TempDirectory();
        using (var traces = new Traces(output.Path))
            JointsBench.Run(Drinker.At(Wearing.Usual), _ => { }, context => context with { Traces = traces, Patient = Weighed });

        var path = Assert.Single(Directory.GetFiles(output.Path, "joints-*"));
        Assert.StartsWith("time_s,elbow_flexion_deg,shoulder_elevation_deg,", File.ReadLines(path).First());
        var trace = SharedData.ReadNumbers(output.PathOf("joints-left.csv"));
        Assert.Equal(Enumerable.Range(0, Drinker.TruePoses().Count()), trace["time_s"].Select(Grid.Ticks));
        Assert.All(trace["wrist_flexion_muscle_nm"], torqueNm => Assert.True(double.IsNaN(torqueNm)));

        var heldNm = new InverseDynamics(1.72, 70).Solve(Poses.Seated, default, default).MuscleNm[Dof.ElbowFlexion];
        Assert.All(trace["elbow_flexion_muscle_nm"][2000..10_000], torqueNm => Assert.Equal(heldNm, torqueNm, 0.15));
    }

    [Fact]
    public void Following_the_body_allocates_nothing()
    {
        var moments = new List<SiteReading[]>();
        Accuracy.Bench.Measure(Drinker.At(Wearing.WithHand), measures: _ => [new Collector(moments)]);

        long AllocatedBytes()
        {
            var (joints, moment) = (new JointsMeasure(new(Wearing.WithHand, new Accuracy.CollectedResults())), new Moment());
            var before = 0L;
            for (; moment.Tick < 3000; moment.Tick++)
            {
                for (var site = 0; site < Sites.Count; site++) moment[(Site)site] = moments[(int)moment.Tick][site];
                if (moment.Tick == 600) before = GC.GetAllocatedBytesForCurrentThread();
                joints.Update(moment);
                joints.WristToSternumRad(Side.Left);
            }

            return GC.GetAllocatedBytesForCurrentThread() - before;
        }

        // A collection that another thread sets off adds this thread's unused buffer to its count.
        Assert.Contains(Enumerable.Range(0, 3), _ => AllocatedBytes() == 0);
    }

    private static RepetitionJoints? Measure(
        Dictionary<Site, IEnumerable<ImuSample>> samples, PatientSettings patient, double laterS = 1)
    {
        RepetitionJoints? joints = null;
        JointsBench.Run(
            samples,
            bench =>
            {
                if (bench.Tick == 100) bench.Joints.MarkStartPose(Side.Left);
                if (bench.Tick == Grid.Ticks(Drink.EndS + laterS))
                    joints = bench.Joints.Measure(Side.Left, Drink.StartS, Drink.EndS);
            },
            context => context with { Patient = patient });
        return joints;
    }

    private sealed class Collector(List<SiteReading[]> moments) : IMeasure
    {
        public void Update(Moment moment) => moments.Add([.. Sites.All.Select(site => moment[site])]);

        public void Finish() { }
    }
}
