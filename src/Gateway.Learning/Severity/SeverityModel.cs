using System.Text.Json;
using System.Text.Json.Serialization;
using Gateway.Learning.Models;

namespace Gateway.Learning.Severity;

/// <summary>The file that <c>train severity</c> writes: a classifier for each task.</summary>
internal sealed record SeverityModel(string Kind, int FormatVersion, string Id, bool Simulated, TaskSeverity[] Tasks) : IModel
{
    private const string KindName = "severity";
    private const int NewestVersion = 1;

    public static SeverityModel Of(TaskSeverity[] tasks, bool simulated)
    {
        var model = new SeverityModel(KindName, NewestVersion, "", simulated, tasks);
        return model with { Id = ModelFile.IdFor(KindName, model, SeverityJson.Default.SeverityModel) };
    }

    public static SeverityModel Load(string path) =>
        ModelFile.Load(path, KindName, NewestVersion, SeverityJson.Default.SeverityModel);

    public void Save(string path) => ModelFile.Save(path, this, SeverityJson.Default.SeverityModel);

    public string? FindFault() =>
        Tasks.Length > 0 && Tasks.All(task => task?.Classifier.IsSound() == true) ? null : "a classifier is incomplete";
}

/// <summary>One task's classifier, and how it did on people whom it had not seen.</summary>
internal sealed record TaskSeverity(
    string Task, SeverityClassifier Classifier, int People, double MacroF1, double BaselineMacroF1, string[] Warnings);

[JsonSourceGenerationOptions(
    JsonSerializerDefaults.Web,
    RespectNullableAnnotations = true,
    RespectRequiredConstructorParameters = true,
    NumberHandling = JsonNumberHandling.Strict)]
[JsonSerializable(typeof(SeverityModel))]
internal sealed partial class SeverityJson : JsonSerializerContext;
