using System.CommandLine;
using Gateway.Motion;
using Gateway.Pipeline;

namespace Gateway.Worker.CommandLine;

/// <summary>Options that are written <c>NAME=VALUE</c> and may be repeated.</summary>
internal static class PairOptions
{
    public static Option<string[]> Mountings() => new("--mounting")
    {
        Description = "A site's sensor axis towards the hand, then out of the skin, such as wrist-left=-y+z.",
        HelpName = "SITE=AXES",
    };

    public static List<(string Name, string Value)> Pairs(this ParseResult parsed, Option<string[]> option) =>
    [
        .. (parsed.GetValue(option) ?? []).Select(text => text.Split('=', 2) is [var name, [_, ..] value]
            ? (name, value)
            : throw new BadInputException($"{option.Name} '{text}': write it as {option.HelpName}.")),
    ];

    public static List<(Site Site, string Value)> SitePairs(this ParseResult parsed, Option<string[]> option) =>
        parsed.Pairs(option).ConvertAll(pair => (option.ReadSite(pair.Name), pair.Value));

    public static Site ReadSite(this Option option, string name) => Sites.ParseSite(name) ?? throw new BadInputException(
        $"{option.Name}: '{name}' is not a site. Use one of {string.Join(", ", Sites.All.Select(Sites.Name))}.");

    public static Mountings ReadMountings(this ParseResult parsed, Option<string[]> option)
    {
        var mountings = new Mountings();
        foreach (var (site, axes) in parsed.SitePairs(option))
        {
            mountings.Configure(
                site, Mounting.Parse(axes) ?? throw new BadInputException($"{option.Name}: '{axes}' is not {Mounting.Rule}."));
        }

        return mountings;
    }
}
