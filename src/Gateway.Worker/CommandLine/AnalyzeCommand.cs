using System.CommandLine;
using Gateway.Infrastructure.Configuration;
using Gateway.Measures;
using Gateway.Measures.Analysis;
using Gateway.Motion;
using Gateway.Pipeline;
using Gateway.Worker.Analysis;
using Microsoft.Extensions.Configuration;

namespace Gateway.Worker.CommandLine;

internal sealed class AnalyzeCommand
{
    private static readonly string[] MeasureSections = ["Patient", "Orientation", "ArmUse", "Assessments"];

    private readonly Option<string[]> _sensors = new("--sensor")
    {
        Description = "A site and its recording. Repeat it for more sites, or for one site with a file for each quantity.",
        HelpName = "SITE=FILE",
        Required = true,
    };

    private readonly Option<string> _out =
        new("--out") { Description = "The folder for the results.", HelpName = "DIR", Required = true };
    private readonly Option<string> _task =
        new("--task") { Description = "The task recorded: drinking, reach, random or another's id." };
    private readonly Option<bool> _traces =
        new("--traces") { Description = "Also write orientation, velocity, elements, use and joints." };

    private readonly Option<string[]> _mountings = PairOptions.Mountings();

    private readonly Option<string> _config = new("--config")
    {
        Description = "Take the sections Patient, Orientation, ArmUse and Assessments from a gateway's configuration.",
        HelpName = "FILE",
    };

    private readonly Option<string[]> _settings = new("--set")
    {
        Description = "Set one of those keys, such as Orientation:Filter=madgwick.",
        HelpName = "KEY=VALUE",
    };

    /// <summary>Options that are short for a key, and so are checked as the key is.</summary>
    private readonly (Option<string> Option, string Key)[] _shortcuts =
    [
        (new("--affected") { Description = "The affected arm.", HelpName = "left|right" }, "Patient:AffectedSide"),
        (new("--height-m") { Description = "The person's height, for joint torques." }, "Patient:HeightM"),
        (new("--mass-kg") { Description = "The person's mass, for joint torques." }, "Patient:MassKg"),
        (new("--patient") { Description = "The id to put in the records.", HelpName = "ID" }, "Patient:Id"),
        (new("--time-zone") { Description = "Of the days, and of a file in local time.", HelpName = "ZONE" }, "Patient:TimeZone"),
    ];

    public static Command Create() => new AnalyzeCommand().Build();

    private Command Build()
    {
        var command = new Command("analyze", "Measure recordings, as the gateway would have measured them live.");
        Option[] options =
            [_sensors, _out, _task, _traces, .. _shortcuts.Select(each => each.Option), _mountings, _config, _settings];
        foreach (var option in options) command.Add(option);
        command.SetAction((parsed, cancel) => AnalysisRun.RunAsync(
            parsed.SitePairs(_sensors),
            ReadRequest(parsed),
            parsed.GetRequiredValue(_out),
            parsed.InvocationConfiguration,
            cancel));
        return command;
    }

    /// <summary>
    /// A file from the sensor needs the configured mounting, and one that the gateway recorded must not get it.
    /// </summary>
    private void RequireStatedMountings(IConfiguration config, ParseResult parsed)
    {
        var unstated = parsed.SitePairs(_sensors).Select(pair => pair.Site)
            .Except(parsed.SitePairs(_mountings).Select(pair => pair.Site))
            .ToList();
        foreach (var entry in config.GetSection("Sensors").GetChildren())
        {
            if (Sites.ParseSite(entry["Site"] ?? "") is not { } site || !unstated.Contains(site)) continue;
            if (Mounting.Parse(entry["Mounting"] ?? "") is not { } mounting || mounting == Mounting.Standard) continue;
            throw new BadInputException($"The configuration mounts {site.Name()} as {mounting}. Add --mounting "
                + $"{site.Name()}={mounting} for a file from the sensor, "
                + $"or {site.Name()}=+x+z for one that the gateway recorded.");
        }
    }

    private AnalysisRequest ReadRequest(ParseResult parsed)
    {
        var path = parsed.GetValue(_config);
        var keys =
            new Dictionary<string, string?>(StringComparer.OrdinalIgnoreCase) { ["Patient:Id"] = new PatientSettings().Id };
        if (path is not null)
        {
            var file = ConfigurationFile.Load(path, MeasureSections);
            foreach (var (key, value) in MeasureSections.SelectMany(name => file.GetSection(name).AsEnumerable()))
                keys[key] = value;
            RequireStatedMountings(file, parsed);
        }

        foreach (var (key, value) in parsed.Pairs(_settings)) keys[key] = value;
        var given = _shortcuts.Where(each => parsed.GetValue(each.Option) is not null).ToList();
        foreach (var (option, key) in given) keys[key] = parsed.GetValue(option);

        // With no zone stated, days are those of UTC, so that the result does not depend on the computer that it runs on.
        var knowsTimeZone = !keys.TryAdd("Patient:TimeZone", "UTC");
        try
        {
            var values = new ConfigurationBuilder().AddInMemoryCollection(keys).Build();
            return SettingsSection.ReadAll(values, path ?? "The command line", root =>
            {
                var patient = PatientSettings.Read(root.Section("Patient"));
                return new AnalysisRequest
                {
                    Patient = patient,
                    StatedTimeZone = knowsTimeZone ? patient.TimeZone : null,
                    Settings = MeasureSettings.Read(root),
                    Mountings = parsed.ReadMountings(_mountings),
                    Task = parsed.GetValue(_task),
                    Traces = parsed.GetValue(_traces),
                };
            });
        }
        catch (BadInputException fault) when (given.Count > 0)
        {
            var message = fault.Message;
            foreach (var (option, key) in given) message = message.Replace(key, option.Name, StringComparison.Ordinal);
            throw new BadInputException(message, fault);
        }
    }
}
