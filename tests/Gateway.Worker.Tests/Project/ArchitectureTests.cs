using System.Reflection;
using System.Xml.Linq;

namespace Gateway.Worker.Tests.Project;

public class ArchitectureTests
{
    private static readonly Dictionary<string, string[]> MayReferTo = new()
    {
        ["Motion"] = [],
        ["Messages"] = [],
        ["Learning"] = ["Motion"],
        ["Sensors"] = ["Motion"],
        ["Recordings"] = ["Motion"],
        ["Simulation"] = ["Motion", "Sensors"],
        ["Infrastructure"] = ["Messages", "Recordings"],
        ["Pipeline"] = ["Infrastructure", "Sensors"],
        ["Measures"] = ["Learning", "Pipeline"],
        ["Studies"] = ["Measures"],
        ["Delivery"] = ["Pipeline"],
        ["Web"] = ["Infrastructure"],
        ["Patient"] = ["Measures", "Web"],
        ["Clinic"] = ["Web"],
        ["Worker"] = ["Clinic", "Delivery", "Patient", "Simulation", "Studies"],
    };

    internal static IEnumerable<Assembly> Assemblies =>
        MayReferTo.Keys.Select(name => Assembly.Load(name == "Worker" ? "rehab-gateway" : "Gateway." + name));

    [Fact]
    public void Project_references_point_one_way()
    {
        static string Name(string path) => Path.GetFileNameWithoutExtension(path)["Gateway.".Length..];
        var projects = Directory.GetFiles(Repository.PathOf("src"), "*.csproj", SearchOption.AllDirectories);

        Assert.Equal(MayReferTo.Keys.Order(), projects.Select(Name).Order());
        Assert.All(projects, project => Assert.Empty(XDocument.Load(project).Descendants("ProjectReference")
            .Select(reference => Name(reference.Attribute("Include")!.Value))
            .Except(MayReferTo[Name(project)])));
    }

    [Fact]
    public void No_project_is_more_than_a_fifth_of_the_source()
    {
        var lines = MayReferTo.Keys.ToDictionary(
            name => name, name => LinesOf(name, "*.cs").Count() + LinesOf(name, "*.js").Count());

        Assert.DoesNotContain(lines, project => 5 * project.Value > lines.Values.Sum());
    }

    [Fact]
    public void Only_the_messages_are_public() => Assert.Equal(
        ["Gateway.Messages"],
        Assemblies.SelectMany(assembly => assembly.ExportedTypes).Select(type => type.Assembly.GetName().Name).Distinct());

    [Fact]
    public void The_movement_maths_touches_no_file_socket_thread_or_clock() => Assert.DoesNotContain(
        LinesOf("Motion", "*.cs"),
        line => System.Text.RegularExpressions.Regex.IsMatch(
            line, @"\b(File\.|FileStream|Socket|async |Task\.|Stopwatch|UtcNow|TimeProvider)"));

    private static IEnumerable<string> LinesOf(string project, string pattern) =>
        Directory.GetFiles(Repository.PathOf("src/Gateway." + project), pattern, SearchOption.AllDirectories)
            .Where(path => !path.Contains("/obj/") && !path.Contains("/bin/"))
            .SelectMany(File.ReadLines);
}
