namespace Gateway.Worker.Tests.Released;

public class ReleasedCommandLineTests
{
    [Theory]
    [MemberData(nameof(Release.All), MemberType = typeof(Release))]
    public async Task Every_command_option_and_named_value_is_still_offered_and_nothing_more_is_required(string commit)
    {
        List<string> breaks = [];
        foreach (var (command, lines) in new Release(commit).Json("answers/help.json").AsObject())
        {
            var released = new CommandHelp(string.Join('\n', lines!.AsArray().GetValues<string>()));
            var today = await CommandHelp.OfAsync(command);

            Assert.Contains("--help", released.Options);
            breaks.AddRange(released.Options.Except(today.Options).Select(option => $"{command} has lost {option}"));
            breaks.AddRange(released.Arguments.Skip(today.Arguments.Count).Select(argument => $"{command} has lost {argument}"));
            breaks.AddRange(today.Required.Except(released.Required).Select(option => $"{command} now requires {option}"));
        }

        Assert.Empty(breaks);
    }

    [Theory]
    [MemberData(nameof(Release.All), MemberType = typeof(Release))]
    public async Task Every_configuration_key_and_named_value_is_still_accepted(string commit)
    {
        using var folder = new TempDirectory();
        foreach (var (command, keys) in new Release(commit).Json("answers/keys.json").AsObject())
        {
            // All faults are reported at once. The unknown key shows how one is worded, and keeps anything from starting.
            async Task<string> FaultsAsync(string key, string value)
            {
                var config = folder.Write("config.json", $$"""{ "{{key}}": "{{value}}", "NoSuchKey": 1 }""");
                var faults = await Cli.RefusesAsync(command, "--config", config);
                Assert.Contains("  NoSuchKey: unknown key", faults);
                return faults.Replace("  NoSuchKey: unknown key", "");
            }

            foreach (var (key, values) in keys!.AsObject())
            {
                var faults = await FaultsAsync(key, "?");
                Assert.False(faults.Contains("unknown key", StringComparison.Ordinal), $"{command} has lost {key}: {faults}");
                foreach (var value in values!.AsArray().GetValues<string>())
                    Assert.DoesNotContain($"  {key}: ", await FaultsAsync(key, value));
            }
        }
    }
}
