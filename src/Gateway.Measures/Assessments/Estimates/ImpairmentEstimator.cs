using Gateway.Learning.Impairment;
using Gateway.Measures.Submovements;
using Gateway.Messages;
using Gateway.Motion;

namespace Gateway.Measures.Assessments.Estimates;

/// <summary>Estimates Fugl-Meyer scores with an installed model. Safe to call from any thread.</summary>
internal sealed class ImpairmentEstimator(ImpairmentModel model)
{
    /// <summary>A frame that fewer of the model's assessments were cut in counts as one that it has not seen.</summary>
    private const double LeastFrameShare = 0.1;

    private readonly ShapePool _pool = new(model.Shapes);

    /// <exception cref="BadInputException">The file is no sound model, or a simulated one for a real person.</exception>
    public static ImpairmentEstimator Load(string path, bool personIsSimulated)
    {
        var model = ImpairmentModel.Load(path);
        return personIsSimulated || !model.Simulated ? new(model) : throw new BadInputException(
            $"{path} was fitted to simulated people, so it says nothing about a real patient. "
            + "Install a model trained on your clinic's own assessments, or none.");
    }

    /// <summary>Null unless the patient moved enough.</summary>
    public ImpairmentEstimate? Estimate(FreeMovement movement)
    {
        if (!movement.MovedEnough || ElementPacking.FindFault(movement) is not null) return null;
        var elements = ElementPacking.Unpack(movement);
        var members = Array.ConvertAll(_pool.Reaches(elements.Shapes), reach => reach.IsWithin(model.Epsilon));
        var features = elements.Features(members);
        var score = Math.Round(model.Regression.Estimate(features), 1);
        var outOfRange = OutOfRange(movement, features, score).ToList();
        return new()
        {
            FuglMeyer = score,
            ModelId = model.Id,
            RmsePoints = model.Validation.Model.RmsePoints,
            MaePoints = model.Validation.Model.MaePoints,
            OutOfRange = outOfRange.Count > 0,
            Simulated = model.Simulated,
            Warnings = [.. outOfRange, .. model.Validation.Warnings()],
        };
    }

    private IEnumerable<string> OutOfRange(FreeMovement movement, double[] features, double score)
    {
        var (lowest, highest) = (model.Validation.LowestScore, model.Validation.HighestScore);
        if (score < lowest || score > highest) yield return $"The model was fitted only to scores from {lowest} to {highest}.";
        if (model.Regression.UnusualFeatures(features).ToList() is [_, ..] unusual)
            yield return $"The movement is unlike any that the model was fitted to, in {string.Join(", ", unusual)}.";
        if ((movement.BodyFrame ? model.BodyFrameShare : 1 - model.BodyFrameShare) < LeastFrameShare)
            yield return $"The movement was cut along the {(movement.BodyFrame ? "body" : "earth")}'s axes, unlike the model's.";
    }
}
