using Gateway.Motion.Joints;

namespace Gateway.Simulation.Person;

/// <summary>A pose on the way through a task, the time that a healthy person takes to get there, and the stay.</summary>
internal readonly record struct Waypoint(JointValues AnglesRad, double TravelS, double StayS = 0, bool IsGoal = false);

/// <summary>
/// Plausible poses of a healthy adult, in the order of <see cref="Dof"/>. They are not fitted to any recording.
/// </summary>
internal static class Poses
{
    public static readonly JointValues Standing = JointValues.FromDegrees();
    public static readonly JointValues Seated = JointValues.FromDegrees(0, 0, 0, 8, 14, 12, 78, 65, 0, 0);
    public static readonly JointValues ArmRaised = JointValues.FromDegrees(0, 0, 0, 75, 0, 0, 10);
    public static readonly JointValues Bowed = JointValues.FromDegrees(30, 0, 0, 20);

    public static readonly (JointValues Least, JointValues Most) FreeRange = (
        JointValues.FromDegrees(-2, -4, -6, -10, 5, -25, 15, -30, -35, -12),
        JointValues.FromDegrees(7, 4, 6, 100, 65, 50, 125, 80, 35, 20));

    public static readonly (JointValues Least, JointValues Most) ChoresRange = (
        JointValues.FromDegrees(0, -2, -4, 15, 5, -10, 85, 0, -25, -8),
        JointValues.FromDegrees(5, 2, 4, 60, 35, 40, 120, 80, 20, 15));

    public static readonly Waypoint[] Reach =
    [
        new(JointValues.FromDegrees(3, 0, 6, 70, 12, 15, 30, 50, -15, 0), 1.0, StayS: 0.6, IsGoal: true),
        new(Seated, 1.1),
    ];

    public static readonly Waypoint[] Drink =
    [
        new(AtGlass, 1.0, StayS: 0.15),
        new(JointValues.FromDegrees(0, 0, 2, 42, 24, 34, 128, 10, -15, 0), 1.2, IsGoal: true),
        new(JointValues.FromDegrees(-2, 0, 2, 52, 30, 34, 130, 35, -15, -8), 0.8, StayS: 0.4),
        new(AtGlass, 1.5, StayS: 0.15),
        new(Seated, 1.1),
    ];

    private static JointValues AtGlass => JointValues.FromDegrees(3, 0, 4, 45, 14, 18, 45, 5, -20, 5);
}
