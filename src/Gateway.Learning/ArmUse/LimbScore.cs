using Gateway.Motion;
using MathNet.Numerics.Statistics;

namespace Gateway.Learning.ArmUse;

/// <summary>How a measure's answers compare with one limb's labels. A share is null when the limb has no such window.</summary>
internal sealed record LimbScore(string Person, Side Side, bool IsAffected, int Use, int UseFound, int NonUse, int NonUseFound)
{
    public double? Sensitivity => Use == 0 ? null : UseFound / (double)Use;

    public double? Specificity => NonUse == 0 ? null : NonUseFound / (double)NonUse;

    public double? Youden => Sensitivity + Specificity - 1;

    public static LimbScore Of(Limb limb, Func<Example, bool> saysInUse)
    {
        var use = limb.Examples.Count(example => example.InUse);
        var right = limb.Examples.Where(example => saysInUse(example) == example.InUse).ToList();
        var useFound = right.Count(example => example.InUse);
        return new(limb.Person, limb.Side, limb.IsAffected, use, useFound, limb.Examples.Length - use, right.Count - useFound);
    }

    public static LimbScore Of(Limb limb, UseModel model) => Of(limb, example => model.Score(example.Row, limb.IsAffected) > 0);

    /// <summary>Adds up the scores of each limb's parts.</summary>
    public static List<LimbScore> Pool(IEnumerable<LimbScore> parts) =>
    [
        .. parts.GroupBy(part => (part.Person, part.Side)).Select(limb => limb.Aggregate((sum, part) => sum with
        {
            Use = sum.Use + part.Use,
            UseFound = sum.UseFound + part.UseFound,
            NonUse = sum.NonUse + part.NonUse,
            NonUseFound = sum.NonUseFound + part.NonUseFound,
        })),
    ];

    /// <summary>Over the limbs that have the figure; null if none has.</summary>
    public static double? Median(IEnumerable<LimbScore> scores, Func<LimbScore, double?> figure) =>
        scores.Select(figure).OfType<double>().ToList() is { Count: > 0 } values ? values.Median() : null;
}
