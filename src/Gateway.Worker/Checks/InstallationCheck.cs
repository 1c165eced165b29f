using System.Text;
using Gateway.Delivery;
using Gateway.Delivery.Storage;
using Gateway.Motion;
using Gateway.Patient;
using Gateway.Recordings;
using Gateway.Sensors;
using Gateway.Worker.Hosting;
using Microsoft.Extensions.Logging.Abstractions;

namespace Gateway.Worker.Checks;

/// <summary>Goes through all that a gateway needs, and prints each finding with its fix.</summary>
internal sealed class InstallationCheck(TextWriter output, SensorTrial trial)
{
    private readonly StringBuilder _report = new();

    public int Failures { get; private set; }

    public bool IsConfigurationBad { get; private set; }

    /// <summary>The findings as printed. The pairing link is not among them.</summary>
    public string Report => _report.ToString();

    public async Task RunAsync(string configPath, CancellationToken cancel)
    {
        GatewaySettings settings;
        try
        {
            settings = GatewaySettings.Load(configPath);
        }
        catch (BadInputException fault)
        {
            IsConfigurationBad = true;
            Print("configuration", new Finding(false, fault.Message, "Correct the file, and check again."));
            return;
        }

        var doubt = settings.Measures.Assessments.Tasks.Warning is { } warning ? $", with a warning. {warning}" : "";
        Print("configuration", new Finding(true, $"{configPath} is valid{doubt}"));
        var disk = DeliveryChecks.Disk(settings.DataDirectory, settings.Delivery.Storage);
        Print("disk", disk);
        Print("clock", DeliveryChecks.Clock(settings.Delivery.Storage));

        // A running gateway has the sensors and the embedded broker's port, and must not be disturbed.
        var isRunning = disk.Ok && IsRunning(settings);
        if (isRunning && settings.Delivery.Mqtt.Url is null) Skip("broker", "the running gateway has its own");
        else Print("broker", await DeliveryChecks.BrokerAsync(settings.Delivery.Mqtt, settings.Id, cancel));
        await CheckSensorsAsync(settings, isRunning, cancel);

        if (disk.Ok && Pairing.Link(settings.Web, settings.DataDirectory, settings.Patient.Id) is { } link)
            await output.WriteLineAsync($"\nThe patient's page: {link}");
        await output.WriteLineAsync(Failures == 0 ? "\nNo check failed." : $"\n{Failures} failed.");
    }

    private static bool IsRunning(GatewaySettings settings)
    {
        // Taking the lock would create the folder or its file, and as root those would shut the service's user out.
        var directory = new DataDirectory(settings.DataDirectory);
        if (!File.Exists(directory.LockFile)) return false;
        try
        {
            directory.Lock().Dispose();
            return false;
        }
        catch (BadInputException)
        {
            return true;
        }
    }

    private static Finding CheckReplay(SensorSettings sensor)
    {
        try
        {
            using var recordings = new RecordingSet(sensor.Replay.Select(path => (sensor.Site, path)));
            var recording = recordings.Sites[0];
            return new Finding(true, $"replays a {recording.Files[0].Format.Name} recording at {recording.RateHz:0.#} Hz");
        }
        catch (BadInputException fault)
        {
            return new Finding(false, fault.Message, "Mend the file, or name another under Replay.");
        }
    }

    private async Task CheckSensorsAsync(GatewaySettings settings, bool isRunning, CancellationToken cancel)
    {
        var clock = new SteadyClock(TimeProvider.System);
        await using var sensors = new LiveSensors(clock, NullLoggerFactory.Instance);
        var reachable = new List<SensorSetup>();
        foreach (var sensor in settings.Sensors)
        {
            if (sensor is { Live: null, Replay: [], Logger: { } logger })
                Print(sensor.Site.Name(), new(true, $"USB logger {logger}, which is imported when it is plugged in"));
            else if (sensor.Live is not { } setup) Print(sensor.Site.Name(), CheckReplay(sensor));
            else if (await sensors.CheckLinkAsync(setup, cancel) is { } problem)
                Print(sensor.Site.Name(), new(false, problem.Problem, problem.Fix));
            else if (isRunning && LogStatus.Load(settings.DataDirectory, setup) is { } log)
                Print(sensor.Site.Name(), log.Judge());
            else if (isRunning)
                Skip(sensor.Site.Name(), "in use: see `systemctl status rehab-gateway`, or stop it and check again");
            else reachable.Add(setup);
        }

        if (reachable.Count > 0)
        {
            await trial.RunAsync(sensors, reachable, settings.DataDirectory, output, Print, cancel);
        }
        else if (trial.CapturePath is not null)
        {
            var fix = isRunning ? "Run `sudo systemctl stop rehab-gateway` first." : "Configure a live one, and mend its link.";
            Print("capture", new(false, "there is no sensor to listen to", fix));
        }
    }

    private void Print(string subject, Finding finding)
    {
        if (!finding.Ok) Failures++;
        Write(finding.Ok ? "ok" : "FAIL", subject, finding.Text + (finding.Fix is null ? "" : $"\n{"",21}Fix: {finding.Fix}"));
    }

    private void Skip(string subject, string reason) => Write("skip", subject, reason);

    private void Write(string verdict, string subject, string text)
    {
        var line = $"{verdict,-6}{subject,-15}{text}";
        _report.AppendLine(line);
        output.WriteLine(line);
    }
}
