using Gateway.Learning.ArmUse;
using Gateway.Measures.ArmUse;
using Gateway.Messages;
using Gateway.Motion;
using Gateway.Motion.ArmUse;

namespace Gateway.Studies.ArmUse;

/// <summary>Scores the measures that need no training against a limb's labels. A window has the answer of its second.</summary>
internal static class FixedScores
{
    /// <summary>Null if the measure has no answer for this limb: a table of windows holds only the accelerometer.</summary>
    public static LimbScore? Of(string measure, LabelledPerson person, Limb limb)
    {
        var (own, other) = (person.Seconds(limb.Side), person.Seconds(limb.Side.Opposite()));
        if (own.Count > 0)
            return Score(limb, second => own.GetValueOrDefault(second).Answer(measure, other.GetValueOrDefault(second)));
        if (measure == UseMeasures.Gmac2024) return GmacBaseline.Score(person, limb);
        if (measure != UseMeasures.Gmac) return null;

        var track = new ForearmTrack(person.Windows(limb.Side));
        var answers = track.Judge(new());
        return Score(limb, second => answers[Array.BinarySearch(track.Seconds, second)]);
    }

    private static LimbScore? Score(Limb limb, Func<long, bool?> answerIn)
    {
        bool? Answer(Example example) => answerIn(example.Number / UseWindow.PerSecond);
        var answered = limb.Where(example => Answer(example) is not null);
        return answered.Examples.Length == 0 ? null : LimbScore.Of(answered, example => Answer(example) == true);
    }
}
