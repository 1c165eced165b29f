using System.Text.Json.Nodes;

namespace Gateway.Worker.Tests.Released;

/// <summary>The folder that <c>freeze.py</c> filled for one release.</summary>
internal sealed class Release(string commit)
{
    private static readonly string Root = Repository.PathOf("tests/Gateway.Worker.Tests/Released");

    public static TheoryData<string> All => new(
        from folder in new DirectoryInfo(Root).GetDirectories() where Directory.Exists($"{folder}/stored") select folder.Name);

    public string PathOf(string relativePath) => Path.Combine(Root, commit, relativePath);

    public string Text(string relativePath) => File.ReadAllText(PathOf(relativePath));

    public JsonNode Json(string relativePath) => JsonNode.Parse(Text(relativePath))!;

    public JsonNode Fact(string name) => Json("answers/facts.json")[name]!;

    public Installation Install()
    {
        var installation = new Installation(Fact("openedAt").GetValue<DateTimeOffset>());
        foreach (var file in Directory.GetFiles(PathOf("stored"), "*", SearchOption.AllDirectories))
        {
            var copy = installation.PathOf(Path.GetRelativePath(PathOf("stored"), file));
            Directory.CreateDirectory(Path.GetDirectoryName(copy)!);
            File.Copy(file, copy);
        }

        return installation;
    }
}
