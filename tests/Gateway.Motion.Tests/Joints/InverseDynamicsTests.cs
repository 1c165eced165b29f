using CsCheck;
using Gateway.Motion.Joints;

namespace Gateway.Motion.Tests.Joints;

public class InverseDynamicsTests
{
    private const double HeightM = 1.8, MassKg = 80, G = Units.GravityMps2;

    private static readonly Cylinder Trunk = new(0.521, 0.288, 0.129, 0.5), UpperArm = new(0.029, 0.186, 0.0311, 0.436);
    private static readonly Cylinder Forearm = new(0.017, 0.146, 0.0274, 0.43), Hand = new(0.006, 0.108, 0.0169, 0.506);

    private readonly InverseDynamics _dynamics = new(HeightM, MassKg);

    [Theory]
    [InlineData(90, 0)]
    [InlineData(30, 0)]
    [InlineData(0, 90)]
    public void Holding_a_straight_arm_out_takes_its_weight_times_its_lever(double flexionDeg, double abductionDeg)
    {
        var torques = _dynamics.Solve(JointValues.FromDegrees(0, 0, 0, flexionDeg, abductionDeg), default, default);

        var leverKgM = UpperArm.Kg * UpperArm.CentreM + Forearm.Kg * (UpperArm.LengthM + Forearm.CentreM)
            + Hand.Kg * (UpperArm.LengthM + Forearm.LengthM + Hand.CentreM);
        var expectedNm = G * leverKgM * Math.Sin((flexionDeg + abductionDeg) * Units.RadPerDeg);
        var dof = flexionDeg > 0 ? Dof.ShoulderFlexion : Dof.ShoulderAbduction;
        Assert.Equal(expectedNm, torques.MuscleNm[dof], 1e-9);
        Assert.Equal(-expectedNm, torques.GravityNm[dof], 1e-9);
        Assert.Equal(0, Math.Abs(torques.FocalNm[dof]) + Math.Abs(torques.InteractionNm[dof]), 1e-9);
    }

    [Fact]
    public void A_level_forearm_with_the_palm_down_is_held_up_by_the_elbow_flexors_and_the_wrist_extensors()
    {
        var muscleNm = _dynamics.Solve(JointValues.FromDegrees(0, 0, 0, 0, 0, 0, 90, 90), default, default).MuscleNm;
        Assert.Equal(
            G * (Forearm.Kg * Forearm.CentreM + Hand.Kg * (Forearm.LengthM + Hand.CentreM)), muscleNm[Dof.ElbowFlexion], 1e-9);
        Assert.Equal(-G * Hand.Kg * Hand.CentreM, muscleNm[Dof.WristFlexion], 1e-9);
        Assert.Equal(0, muscleNm[Dof.WristDeviation], 1e-9);
    }

    [Fact]
    public void In_one_plane_every_part_matches_the_double_pendulum() => Gen.Double[-2.5, 2.5].Array[6].ForEach(
        100,
        given =>
        {
            var (q1, q2, v1, v2, a1, a2) = (given[0], given[1], given[2], given[3], 4 * given[4], 4 * given[5]);
            var torques = _dynamics.Solve(Planar(q1, q2), Planar(v1, v2), Planar(a1, a2));

            // The second link is the forearm with a stiff hand. Inertias are about each link's own joint.
            var handM = Forearm.LengthM + Hand.CentreM;
            var (mass2, moment2) = (Forearm.Kg + Hand.Kg, Forearm.Kg * Forearm.CentreM + Hand.Kg * handM);
            var inertia1 = UpperArm.InertiaAbout(UpperArm.CentreM) + mass2 * UpperArm.LengthM * UpperArm.LengthM;
            var inertia2 = Forearm.InertiaAbout(Forearm.CentreM) + Hand.InertiaAbout(handM);
            var (cos, sin) = (moment2 * UpperArm.LengthM * Math.Cos(q2), moment2 * UpperArm.LengthM * Math.Sin(q2));
            var weight2 = G * moment2 * Math.Sin(q1 + q2);
            var weight1 = G * (UpperArm.Kg * UpperArm.CentreM + mass2 * UpperArm.LengthM) * Math.Sin(q1) + weight2;

            void Check(Dof dof, double own, double others, double weight)
            {
                Assert.Equal(own, torques.FocalNm[dof], 1e-6);
                Assert.Equal(-others, torques.InteractionNm[dof], 1e-6);
                Assert.Equal(-weight, torques.GravityNm[dof], 1e-6);
                Assert.Equal(own + others + weight, torques.MuscleNm[dof], 1e-6);
            }

            Check(
                Dof.ShoulderFlexion,
                (inertia1 + inertia2 + 2 * cos) * a1,
                (inertia2 + cos) * a2 - sin * (2 * v1 + v2) * v2,
                weight1);
            Check(Dof.ElbowFlexion, inertia2 * a2, (inertia2 + cos) * a1 + sin * v1 * v1, weight2);
        });

    [Fact]
    public void Muscle_power_is_the_rate_of_change_of_energy_with_all_ten_angles_moving() => Gen.Double[-1, 1].Array[30].ForEach(
        100,
        given =>
        {
            var (angles, rates) =
                (JointValues.FromDegrees(given.AsSpan(..10)) * 80, JointValues.FromDegrees(given.AsSpan(10..20)) * 150);
            var accelerations = JointValues.FromDegrees(given.AsSpan(20..)) * 600;
            JointValues Path(double timeS) => angles + rates * timeS + accelerations * (timeS * timeS / 2);

            var muscleNm = _dynamics.Solve(angles, rates, accelerations).MuscleNm;
            Assert.Equal(
                (EnergyJ(Path, 1e-4) - EnergyJ(Path, -1e-4)) / 2e-4, Dofs.All.Sum(dof => muscleNm[dof] * rates[dof]), 1e-3);
        });

    private static JointValues Planar(double shoulder, double elbow) =>
        new() { [Dof.ShoulderFlexion] = shoulder, [Dof.ElbowFlexion] = elbow };

    /// <summary>From the segments' placements alone, without the axes that the dynamics use.</summary>
    private static double EnergyJ(Func<double, JointValues> path, double timeS)
    {
        const double StepS = 1e-5;
        Placement[] At(double offsetS)
        {
            var chain = new Placement[Segments.Count];
            new Skeleton(HeightM).Place(path(timeS + offsetS), chain);
            return chain;
        }

        var (before, now, after) = (At(-StepS), At(0), At(StepS));
        return new[] { Trunk, UpperArm, Forearm, Hand }.Select((part, i) =>
        {
            var centreM = Vec3.UnitZ * (i == 0 ? part.CentreM : -part.CentreM);
            var velocityMps = (after[i].Locate(centreM) - before[i].Locate(centreM)) / (2 * StepS);
            var spin = (before[i].Orientation.Inverse() * after[i].Orientation).ToRotationVector() / (2 * StepS);
            return part.Kg * (G * now[i].Locate(centreM).Z + velocityMps.LengthSquared / 2)
                + part.InertiaAbout(0) * (spin.X * spin.X + spin.Y * spin.Y) / 2
                + part.Kg * part.RadiusM * part.RadiusM * spin.Z * spin.Z / 4;
        }).Sum();
    }

    private sealed record Cylinder(double MassShare, double LengthShare, double RadiusShare, double CentreShare)
    {
        public double Kg => MassShare * MassKg;
        public double LengthM => LengthShare * HeightM;
        public double RadiusM => RadiusShare * HeightM;
        public double CentreM => CentreShare * LengthM;

        public double InertiaAbout(double awayM) => Kg * (RadiusM * RadiusM / 4 + LengthM * LengthM / 12 + awayM * awayM);
    }
}
