using System.Text;
using System.Text.Json;
using System.Text.Json.Serialization;
using Gateway.Learning.Models;
using Gateway.Motion;

namespace Gateway.Learning.Tests.Models;

public sealed class ModelFileTests : IDisposable
{
    private const string Sound = """{"kind":"toy","formatVersion":1,"id":"toy-1","simulated":true,"slope":2}""";

    private readonly TempDirectory _folder = new();

    public void Dispose() => _folder.Dispose();

    [Fact]
    public void A_saved_model_loads_as_it_was_and_its_id_follows_its_content()
    {
        var model = new ToyModel("toy", 1, "toy-1", Simulated: true, Slope: 2);
        ModelFile.Save(_folder.PathOf("new/toy.json"), model, ToyJson.Default.ToyModel);

        Assert.Equal(model, Load(_folder.PathOf("new/toy.json")));
        Assert.Equal(Id(model), Id(model with { }));
        Assert.NotEqual(Id(model), Id(model with { Slope = 3 }));
    }

    [Fact]
    public void A_model_that_an_editor_saved_as_utf16_still_loads()
    {
        File.WriteAllText(_folder.PathOf("toy.json"), Sound, Encoding.Unicode);

        Assert.Equal(2, Load(_folder.PathOf("toy.json")).Slope);
    }

    [Theory]
    [InlineData("\"toy\"", "\"use\"", "of kind 'use'")]
    [InlineData("\"kind\"", "\"sort\"", "is not a model file")]
    [InlineData(":1,", ":2,", "format version 2")]
    [InlineData(":1,", ":1.5,", "no format version")]
    [InlineData("\"simulated\":true,", "", "simulated people")]
    [InlineData("toy-1", "../x", "its id")]
    [InlineData(":2}", ":-2}", "its slope is negative")]
    [InlineData(":2}", ":[]}", "$.slope")]
    [InlineData(":2}", ":", "line 1 is not JSON")]
    public void A_faulty_file_is_refused_by_name_and_cause(string sound, string faulty, string cause)
    {
        var path = _folder.Write("toy.json", Sound.Replace(sound, faulty, StringComparison.Ordinal));

        var message = Assert.Throws<BadInputException>(() => Load(path)).Message;

        Assert.Contains(path, message);
        Assert.Contains(cause, message);
    }

    [Fact]
    public void An_absent_or_huge_file_is_refused_unread()
    {
        using (var huge = File.Create(_folder.PathOf("huge.json"))) huge.SetLength((ModelFile.MostMegabytes << 20) + 1);

        Assert.Contains("larger than", Assert.Throws<BadInputException>(() => Load(_folder.PathOf("huge.json"))).Message);
        Assert.Contains("no model file", Assert.Throws<BadInputException>(() => Load(_folder.PathOf("none.json"))).Message);
    }

    private static ToyModel Load(string path) => ModelFile.Load(path, "toy", 1, ToyJson.Default.ToyModel);

    private static string Id(ToyModel model) => ModelFile.IdFor("toy", model, ToyJson.Default.ToyModel);
}

internal sealed record ToyModel(string Kind, int FormatVersion, string Id, bool Simulated, double Slope) : IModel
{
    public string? FindFault() => Slope < 0 ? "its slope is negative" : null;
}

[JsonSourceGenerationOptions(JsonSerializerDefaults.Web)]
[JsonSerializable(typeof(ToyModel))]
internal sealed partial class ToyJson : JsonSerializerContext;
