using System.CommandLine;
using Gateway.Infrastructure.Configuration;
using Gateway.Measures;
using Gateway.Measures.Analysis;
using Gateway.Motion;
using Gateway.Pipeline;
using Gateway.Studies.Participants;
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
    };

    private readonly Option<string> _study = new("--study")
    {
        Description = "In place of --sensor: a table of people, with id, affected, time_zone and a file for each site.",
        HelpName = "TABLE",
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
            [_sensors, _study, _out, _task, _traces, .. _shortcuts.Select(each => each.Option), _mountings, _config, _settings];
        foreach (var option in options) command.Add(option);
        command.SetAction(RunAsync);
        return command;
    }

    private Task RunAsync(ParseResult parsed, CancellationToken cancel)
    {
        var (files, directory, console) =
            (parsed.SitePairs(_sensors), parsed.GetRequiredValue(_out), parsed.InvocationConfiguration);
        if (parsed.GetValue(_study) is not { } table)
        {
            return files.Count > 0
                ? AnalysisRun.RunAsync(files, ReadRequest(parsed, null), directory, console.Output, console.Error.WriteLine,
                    cancel)
                : throw new BadInputException("Option '--sensor' is required: give --sensor SITE=FILE, or --study TABLE.");
        }

        if (files.Count > 0 || parsed.GetValue<string>("--patient") is not null)
            throw new BadInputException("--study takes the ids and the files from its table. Leave out --sensor and --patient.");

        // A fault in the options is no row's.
        ReadRequest(parsed, null);
        return new StudyRun(directory, row => ReadRequest(parsed, row), console).RunAsync(table, cancel);
    }

    /// <summary>
    /// A file from the sensor needs the configured mounting, and one that the gateway recorded must not get it.
    /// </summary>
    private static void RequireStatedMountings(IConfiguration config, IEnumerable<Site> sites, Mountings mountings)
    {
        var unstated = sites.Where(site => !mountings.IsConfigured(site)).ToList();
        foreach (var entry in config.GetSection("Sensors").GetChildren())
        {
            if (Sites.ParseSite(entry["Site"] ?? "") is not { } site || !unstated.Contains(site)) continue;
            if (Mounting.Parse(entry["Mounting"] ?? "") is not { } mounting || mounting == Mounting.Standard) continue;
            throw new BadInputException($"The configuration mounts {site.Name()} as {mounting}. Add --mounting "
                + $"{site.Name()}={mounting} for a file from the sensor, "
                + $"or {site.Name()}=+x+z for one that the gateway recorded.");
        }
    }

    /// <summary>What a study's row says comes before the options, and they before the configuration.</summary>
    private AnalysisRequest ReadRequest(ParseResult parsed, StudyRow? row)
    {
        var mountings = parsed.ReadMountings(_mountings);
        foreach (var (site, mounting) in row?.Mountings ?? []) mountings.Configure(site, mounting);
        var path = parsed.GetValue(_config);
        var keys =
            new Dictionary<string, string?>(StringComparer.OrdinalIgnoreCase) { ["Patient:Id"] = new PatientSettings().Id };
        if (path is not null)
        {
            var file = ConfigurationFile.Load(path, MeasureSections);
            foreach (var (key, value) in MeasureSections.SelectMany(name => file.GetSection(name).AsEnumerable()))
                keys[key] = value;
            RequireStatedMountings(file, (row?.Files ?? parsed.SitePairs(_sensors)).Select(each => each.Site), mountings);
        }

        foreach (var (key, value) in parsed.Pairs(_settings)) keys[key] = value;
        List<(string Key, string? Value, string Name)> given =
        [
            .. row?.Settings ?? [],
            .. _shortcuts.Select(each => (each.Key, Value: parsed.GetValue(each.Option), each.Option.Name))
                .Where(each => each.Value is not null),
        ];
        foreach (var (key, value, _) in given.DistinctBy(each => each.Key))
        {
            if (value is null) keys.Remove(key);
            else keys[key] = value;
        }

        // With no zone stated, days are those of UTC, so that the result does not depend on the computer that it runs on.
        var knowsTimeZone = !keys.TryAdd("Patient:TimeZone", "UTC");
        try
        {
            var values = new ConfigurationBuilder().AddInMemoryCollection(keys).Build();
            return SettingsSection.ReadAll(values, row is null ? path ?? "The command line" : "The row", root =>
            {
                var patient = PatientSettings.Read(root.Section("Patient"));
                return new AnalysisRequest
                {
                    Patient = patient,
                    StatedTimeZone = knowsTimeZone ? patient.TimeZone : null,
                    Settings = MeasureSettings.Read(root),
                    Mountings = mountings,
                    Task = row is { Task.Length: > 0 } ? row.Task : parsed.GetValue(_task),
                    Traces = parsed.GetValue(_traces),
                };
            });
        }
        catch (BadInputException fault) when (given.Count > 0)
        {
            var message = fault.Message;
            foreach (var (key, _, name) in given) message = message.Replace(key, name, StringComparison.Ordinal);
            throw new BadInputException(message, fault);
        }
    }
}
