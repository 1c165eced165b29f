using Gateway.Learning.ArmUse;
using Gateway.Motion;

namespace Gateway.Studies.ArmUse;

/// <summary>Labelled people, and whether any of them is simulated.</summary>
internal sealed record UseData(List<LabelledPerson> People, bool IsSimulated)
{
    /// <summary>Ten seconds of each. Less cannot show a difference between them.</summary>
    private const int LeastWindowsOfClass = 40;

    public bool HasNormFeatures =>
        People.SelectMany(person => person.AllWindows).All(labelled => labelled.Window.Norm is not null);

    public List<Limb> ToLimbs(FeatureSet features)
    {
        if (features == FeatureSet.Study && !HasNormFeatures)
        {
            throw new BadInputException(
                $"The model needs the columns {string.Join(", ", UseFeatures.StudyNames[6..])}. Add them.");
        }

        List<Limb> limbs = [.. People.SelectMany(person => person.ToLimbs(features))];
        int Count(bool inUse) => limbs.Sum(limb => limb.Examples.Count(example => example.InUse == inUse));
        return Math.Min(Count(true), Count(false)) >= LeastWindowsOfClass ? limbs : throw new BadInputException(
            $"The labels cover {Count(true) / 4.0} s of use and {Count(false) / 4.0} s of non-use. Label at least 10 s of each, "
            + "and some minutes for a useful model.");
    }
}
