using Gateway.Messages;
using Gateway.Motion.Repetitions;

namespace Gateway.Measures.Assessments;

/// <summary>Why a repetition or a task gave nothing, as a code and in a clinician's words.</summary>
internal static class Explanations
{
    public static string CodeOf(RepetitionFault fault) => fault switch
    {
        RepetitionFault.Gap => InvalidReasons.Gap,
        RepetitionFault.LostSamples => InvalidReasons.LostSamples,
        RepetitionFault.Saturation => InvalidReasons.Saturation,
        RepetitionFault.Drift => InvalidReasons.Drift,
        RepetitionFault.TooFaint => InvalidReasons.TooFaint,
        RepetitionFault.NoRest => InvalidReasons.NoRest,
        RepetitionFault.Partial => InvalidReasons.Partial,
        RepetitionFault.NoLift => InvalidReasons.NoLift,
        RepetitionFault.TooSmall => InvalidReasons.TooSmall,
        RepetitionFault.OffTask => InvalidReasons.OffTask,
        _ => throw new ArgumentOutOfRangeException(nameof(fault)),
    };

    public static string Of(string code) => code switch
    {
        InvalidReasons.Gap => "The wrist sensor's signal broke off.",
        InvalidReasons.LostSamples =>
            "The wrist sensor lost too many samples. Bring it nearer the gateway, or check its cable.",
        InvalidReasons.Saturation => "The movement, or a knock, went beyond the sensor's range.",
        InvalidReasons.Drift => "The sensor's readings do not fit any movement of an arm. It may be loose or faulty.",
        InvalidReasons.TooFaint => "The movement was too slow and gentle for the sensor to time it.",
        InvalidReasons.Swapped => "The sensors of the wrist and the upper arm are swapped. Put each in its place.",
        InvalidReasons.NoRest => "The hand was not at rest at the start or at the end.",
        InvalidReasons.Partial => "Only part of the movement was made: the hand did not get there, or did not come back.",
        InvalidReasons.NoLift => "The hand moved, but the wrist hardly rose: no cup was lifted.",
        InvalidReasons.TooSmall => "The movement was less than half the size of this person's other attempts.",
        InvalidReasons.OffTask => "The movement was not that of the task: it went another way, or much further.",
        AssessmentReasons.NoStartPose =>
            "The arm never rested for a second, or its sensor is far out of calibration, so there was no start pose.",
        AssessmentReasons.WrongArm => "The other arm moved in place of this one, or the two wrist sensors are swapped.",
        AssessmentReasons.NoMovement => "The wrist moved by less than 3 cm.",
        _ => throw new ArgumentOutOfRangeException(nameof(code)),
    };
}
