using System.Text.Json;
using System.Text.Json.Serialization;
using Gateway.Learning.Models;
using Gateway.Motion.Submovements;

namespace Gateway.Learning.Impairment;

/// <summary>
/// The file that <c>train impairment</c> writes. It holds shapes of movement, but no names, dates or people's ids.
/// </summary>
internal sealed record ImpairmentModel : IModel
{
    public const string ModelKind = "impairment";

    /// <summary>Raise it also when the velocity, the cutting or a feature's meaning changes.</summary>
    public const int NewestVersion = 1;

    public required string Kind { get; init; }

    public required int FormatVersion { get; init; }

    public required string Id { get; init; }

    public required bool Simulated { get; init; }

    public required ImpairmentValidation Validation { get; init; }

    /// <summary>The share of the assessments that were cut along the body's axes.</summary>
    public required double BodyFrameShare { get; init; }

    public required ScoreRegression Regression { get; init; }

    public required double Epsilon { get; init; }

    /// <summary>The <see cref="ShapePool"/>, packed.</summary>
    public required byte[] Shapes { get; init; }

    public static ImpairmentModel Of(ImpairmentFit fit, ImpairmentValidation validation, bool simulated, double bodyFrameShare)
    {
        var model = new ImpairmentModel
        {
            Kind = ModelKind,
            FormatVersion = NewestVersion,
            Id = "",
            Simulated = simulated,
            Validation = validation,
            BodyFrameShare = bodyFrameShare,
            Regression = fit.Regression,
            Epsilon = fit.Epsilon,
            Shapes = fit.Pool.Packed,
        };
        return model with { Id = ModelFile.IdFor(ModelKind, model, ImpairmentJson.Default.ImpairmentModel) };
    }

    public static ImpairmentModel Load(string path) =>
        ModelFile.Load(path, ModelKind, NewestVersion, ImpairmentJson.Default.ImpairmentModel);

    public void Save(string path) => ModelFile.Save(path, this, ImpairmentJson.Default.ImpairmentModel);

    public string? FindFault()
    {
        var count = Shapes.Length / ElementShape.Points;
        if (count is <= HomogeneousSet.Neighbours or > ShapePool.MostShapes || !PackedShapes.AreWhole(Shapes, count))
            return "its shapes are incomplete";
        if (Epsilon is not (> 0 and < 100)) return "its radius is out of range";
        if (!Regression.IsWhole()) return "its regression is incomplete";
        const int Most = ScoreRegression.BestScore;
        return Validation.Model is { RmsePoints: >= 0 and <= Most, MaePoints: >= 0 and <= Most }
            ? null
            : "its cross-validated error is out of range";
    }
}

[JsonSourceGenerationOptions(
    JsonSerializerDefaults.Web,
    RespectNullableAnnotations = true,
    RespectRequiredConstructorParameters = true,
    NumberHandling = JsonNumberHandling.Strict)]
[JsonSerializable(typeof(ImpairmentModel))]
internal sealed partial class ImpairmentJson : JsonSerializerContext;
