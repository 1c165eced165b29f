using System.Text.Json;
using System.Text.Json.Serialization;
using Gateway.Learning.Forests;
using Gateway.Learning.Models;
using Gateway.Learning.Perceptrons;
using Gateway.Learning.Scaling;
using Gateway.Learning.SupportVectors;

namespace Gateway.Learning.ArmUse;

/// <summary>A learned measure of arm use, as its file holds it: a forest, or a scaler with an SVM or a perceptron.</summary>
internal sealed record UseModel : IModel
{
    public const string UseKind = "use", ShippedFileName = "arm-use.model.json";
    public const int NewestFormat = 1;

    private static readonly Lazy<UseModel> ShippedModel = new(() =>
    {
        using var stream = typeof(UseModel).Assembly.GetManifestResourceStream(ShippedFileName)!;
        return ModelFile.Read(stream, ShippedFileName, UseKind, NewestFormat, UseModelJson.Default.UseModel);
    });

    public static UseModel Shipped => ShippedModel.Value;

    public string Kind { get; init; } = UseKind;
    public int FormatVersion { get; init; } = NewestFormat;
    public required string Id { get; init; }
    public bool Simulated { get; init; }

    /// <summary>Whose data and labels it was fitted to.</summary>
    public string? Credit { get; init; }

    /// <summary>The method and the settings that training chose, for people.</summary>
    public required string Recipe { get; init; }

    public required FeatureSet Features { get; init; }

    /// <summary>The output, from −0.5 to 0.5, above which an affected arm is in use. For any other arm it is zero.</summary>
    public double AffectedThreshold { get; init; }

    public Scaler? Scaler { get; init; }
    public KernelMachine? Svm { get; init; }
    public Perceptron? Perceptron { get; init; }
    public Forest? Forest { get; init; }

    public static UseModel Load(string path) => ModelFile.Load(path, UseKind, NewestFormat, UseModelJson.Default.UseModel);

    /// <summary>Saves it under an id that follows from its content, and returns that id.</summary>
    public string Save(string path)
    {
        var named = this with { Id = ModelFile.IdFor(UseKind, this with { Id = "" }, UseModelJson.Default.UseModel) };
        ModelFile.Save(path, named, UseModelJson.Default.UseModel);
        return named.Id;
    }

    /// <summary>Above zero for use.</summary>
    public double Score(ReadOnlySpan<double> row, bool isAffected) => Output(row) - (isAffected ? AffectedThreshold : 0);

    public string? FindFault()
    {
        if (!Enum.IsDefined(Features)) return "its features are unknown";
        if (AffectedThreshold is not (> -0.5 and < 0.5)) return "its threshold is out of range";
        var count = UseFeatures.Names(Features).Length;
        var fits = (Forest, Svm, Perceptron, Scaler) switch
        {
            ({ } forest, null, null, null) => forest.Fits(count),
            (null, { } svm, null, { } scaler) => svm.Fits(count) && scaler.Fits(count),
            (null, null, { } perceptron, { } scaler) => perceptron.Fits(count) && scaler.Fits(count),
            _ => false,
        };
        return fits ? null : $"it does not hold one whole forest, SVM or perceptron for its {count} features";
    }

    /// <summary>From −0.5 to 0.5.</summary>
    private double Output(ReadOnlySpan<double> row)
    {
        if (Forest is not null) return Forest.Probability(row) - 0.5;
        Span<double> scaled = stackalloc double[row.Length];
        Scaler!.Apply(row, scaled);
        return Svm is not null ? Math.Clamp(Svm.Evaluate(scaled), -1, 1) / 2 : Perceptron!.Probability(scaled) - 0.5;
    }
}

[JsonSourceGenerationOptions(
    JsonSerializerDefaults.Web,
    RespectNullableAnnotations = true,
    RespectRequiredConstructorParameters = true,
    NumberHandling = JsonNumberHandling.Strict,
    DefaultIgnoreCondition = JsonIgnoreCondition.WhenWritingNull)]
[JsonSerializable(typeof(UseModel))]
internal sealed partial class UseModelJson : JsonSerializerContext;
