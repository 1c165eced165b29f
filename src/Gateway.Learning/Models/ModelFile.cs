using System.Security.Cryptography;
using System.Text;
using System.Text.Json;
using System.Text.Json.Serialization.Metadata;
using Gateway.Motion;

namespace Gateway.Learning.Models;

/// <summary>Saves models as camelCase JSON, and checks them on load.</summary>
internal static class ModelFile
{
    public const int MostMegabytes = 16;

    /// <summary>An id that follows from the content, so that the same training gives the same id.</summary>
    public static string IdFor<T>(string kind, T model, JsonTypeInfo<T> json) =>
        $"{kind}-{Convert.ToHexStringLower(SHA256.HashData(JsonSerializer.SerializeToUtf8Bytes(model, json)), 0, 6)}";

    /// <summary>Replaces the file in one step, so that a gateway never reads half a model.</summary>
    public static void Save<T>(string path, T model, JsonTypeInfo<T> json) where T : IModel
    {
        var bytes = JsonSerializer.SerializeToUtf8Bytes(model, json);
        if (bytes.Length >= MostMegabytes << 20)
            throw new BadInputException($"The model would be larger than {MostMegabytes} MB. Train it on less data.");
        if (Directory.Exists(path)) throw new BadInputException($"{path} is a folder. Name the model file to write.");

        Directory.CreateDirectory(Path.GetDirectoryName(Path.GetFullPath(path))!);
        File.WriteAllBytes(path + ".partial", [.. bytes, (byte)'\n']);
        File.Move(path + ".partial", path, overwrite: true);
    }

    /// <exception cref="BadInputException">The file is absent, too large, of another kind, too new, or damaged.</exception>
    public static T Load<T>(string path, string kind, int newestVersion, JsonTypeInfo<T> json) where T : IModel
    {
        if (!File.Exists(path)) throw new BadInputException($"There is no model file {path}. Make one with 'train {kind}'.");
        if (new FileInfo(path).Length > MostMegabytes << 20)
            throw new BadInputException($"{path} is larger than {MostMegabytes} MB, so it is no model. Check the path.");

        using var file = File.OpenRead(path);
        return Read(file, path, kind, newestVersion, json);
    }

    /// <summary>As <see cref="Load"/>, from a stream that messages call <paramref name="name"/>.</summary>
    public static T Read<T>(Stream stream, string name, string kind, int newestVersion, JsonTypeInfo<T> json) where T : IModel
    {
        try
        {
            // The reader follows a byte-order mark, which an editor may have added.
            using var text = new StreamReader(stream, Encoding.UTF8);
            using var document = JsonDocument.Parse(text.ReadToEnd());
            CheckHeading(document.RootElement, name, kind, newestVersion);
            var model = document.Deserialize(json)!;
            var fault = IsPlainId(model.Id) ? model.FindFault() : "its id is not 1 to 64 letters, digits, '-', '_' or '.'";
            return fault is null ? model : throw Damaged(name, kind, fault);
        }
        catch (JsonException fault)
        {
            var cause = fault.Path is null ? $"line {fault.LineNumber + 1} is not JSON" : $"{fault.Path} is wrong or incomplete";
            throw Damaged(name, kind, cause);
        }
    }

    private static void CheckHeading(JsonElement root, string name, string kind, int newestVersion)
    {
        if (Field(root, "kind", JsonValueKind.String)?.GetString() is not { } found || !IsPlainId(found))
            throw new BadInputException($"{name} is not a model file. Make one with 'train {kind}'.");
        if (found != kind)
            throw new BadInputException($"{name} holds a model of kind '{found}'. Give one made by 'train {kind}'.");
        var number = Field(root, "formatVersion", JsonValueKind.Number);
        if (number is null || !number.Value.TryGetInt32(out var version) || version < 1)
            throw Damaged(name, kind, "it has no format version");
        if (version > newestVersion)
        {
            throw new BadInputException(
                $"{name} has format version {version}, and this release reads up to {newestVersion}. "
                + "Update rehab-gateway, or train the model again with this release.");
        }

        if ((Field(root, "simulated", JsonValueKind.True) ?? Field(root, "simulated", JsonValueKind.False)) is null)
            throw Damaged(name, kind, "it does not say whether it was fitted to simulated people");
    }

    private static JsonElement? Field(JsonElement root, string name, JsonValueKind type) =>
        root.ValueKind == JsonValueKind.Object && root.TryGetProperty(name, out var value) && value.ValueKind == type
            ? value
            : null;

    private static bool IsPlainId(string? id) =>
        id is { Length: >= 1 and <= 64 } && id.All(c => char.IsAsciiLetterOrDigit(c) || c is '-' or '_' or '.');

    private static BadInputException Damaged(string name, string kind, string fault) =>
        new($"{name} is damaged: {fault}. Copy it again, or make a new one with 'train {kind}'.");
}
