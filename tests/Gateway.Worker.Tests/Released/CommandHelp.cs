using System.Text.RegularExpressions;

namespace Gateway.Worker.Tests.Released;

/// <summary>What a command's <c>--help</c> offers.</summary>
internal sealed partial class CommandHelp(string text)
{
    /// <summary>Each option, and each as <c>--option value</c> for the values that it names.</summary>
    public IEnumerable<string> Options =>
        from line in OptionLine().Matches(text)
        from value in line.Groups["value"].Captures.Select(value => " " + value.Value).Prepend("")
        select line.Groups["name"].Value + value;

    /// <summary>The options that must be given, and the place of each argument that must.</summary>
    public IEnumerable<string> Required => OptionLine().Matches(text)
        .Where(line => line.Groups["required"].Success).Select(line => line.Groups["name"].Value)
        .Concat(Arguments.Index().Where(each => each.Item.StartsWith('<')).Select(each => $"argument {each.Index + 1}"));

    public IReadOnlyList<string> Arguments =>
        [.. Argument().Matches(text.Split("Usage:\n")[1].Split('\n')[0]).Select(argument => argument.Value)];

    /// <summary>Help for an unknown command is that of its parent, so the usage must name it.</summary>
    public static async Task<CommandHelp> OfAsync(string command)
    {
        var text = await Cli.SucceedsAsync([.. command.Split(' ', StringSplitOptions.RemoveEmptyEntries), "--help"]);
        Assert.Matches($@"Usage:\n  \S+ {command}".TrimEnd() + " ", text);
        return new(text);
    }

    [GeneratedRegex(
        @"^  (?:-\S+, )*(?<name>--[\w-]+)(?: <(?:(?<value>[\w-]+)(?:\|(?<value>[\w-]+))+|[^>]+)>)?(?<required> \(REQUIRED\))?",
        RegexOptions.Multiline)]
    private static partial Regex OptionLine();

    [GeneratedRegex(@"\[?<[^>]+>")]
    private static partial Regex Argument();
}
