using Gateway.Messages;
using Gateway.Motion.Joints;

namespace Gateway.Measures.Joints;

/// <summary>Says what was wrong with the way the sensors were worn, what that cost, and what to do.</summary>
internal static class WearFaultWords
{
    private const string TurnIt = "Turn it round, or set its mounting.";

    private static readonly (WearFaults Fault, JointFault Words)[] All =
    [
        (WearFaults.SternumBackwards, Say(
            JointFaultCodes.SternumBackwards,
            $"The chest sensor is upside down, so trunk and shoulder angles are withheld. {TurnIt}")),
        (WearFaults.SternumNotUpright, Say(
            JointFaultCodes.SternumNotUpright,
            "The chest sensor was far from upright at the start, so trunk and shoulder angles are withheld. "
            + "Check that it is worn, and start sitting upright.")),
        (WearFaults.UpperArmBackwards, Say(
            JointFaultCodes.UpperArmBackwards,
            $"The upper-arm sensor is on backwards, so shoulder and elbow angles are withheld. {TurnIt}")),
        (WearFaults.WristBackwards, Say(
            JointFaultCodes.WristBackwards,
            $"The wrist sensor is on backwards, so elbow and wrist angles are withheld. {TurnIt}")),
        (WearFaults.Swapped, Say(
            JointFaultCodes.Swapped,
            "The wrist and upper-arm sensors are in each other's places, so the arm's angles are withheld, "
            + "and its speeds are not the wrist's. Change them over.")),
        (WearFaults.Apart, Say(
            JointFaultCodes.NotOnOneArm,
            "The upper-arm sensor did not move with the wrist's, so shoulder and elbow angles are withheld. "
            + "Check that both are strapped firmly to the same arm.")),
        (WearFaults.OtherArm, Say(
            JointFaultCodes.OtherArm,
            "The sensors seem to be on the other arm than the one named, so the arm's angles are withheld. "
            + "Check the side, and that the upper-arm sensor is on the outside of the arm.")),
    ];

    public static JointFault NoStartPose { get; } = Say(
        JointFaultCodes.NoStartPose,
        "The chest sensor missed the start pose, so trunk and shoulder angles are counted from the person's usual posture, "
        + "if that is known. Start sitting upright and still, with every sensor on.");

    public static IEnumerable<JointFault> For(WearFaults faults) =>
        All.Where(known => faults.HasFlag(known.Fault)).Select(known => known.Words);

    private static JointFault Say(string code, string message) => new() { Code = code, Message = message };
}
