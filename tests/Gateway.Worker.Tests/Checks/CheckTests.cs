using System.IO.Compression;
using Gateway.Motion;
using Gateway.Simulation.Devices;
using Gateway.Simulation.Person;
using Gateway.Testing.Sensors;
using Gateway.Worker.Checks;

namespace Gateway.Worker.Tests.Checks;

public sealed class CheckTests : IDisposable
{
    private const string TrustedClock = """{ "Storage": { "TrustClock": true } }""";

    private readonly TempDirectory _folder = new();
    private readonly CancellationTokenSource _stop = new();
    private readonly List<Pty> _ptys = [];

    [Fact]
    public async Task A_sound_installation_passes_every_check_though_its_sensor_wakes_at_10_Hz()
    {
        var sensor = Plug("sternum", new SimulatedWitMotion { RateHz = 10 }) + """, { "Site": "wrist-left", "Logger": "4711" }""";
        var output = await Cli.SucceedsAsync("check", "--config", GatewayProcess.Configure(_folder, sensor, TrustedClock));

        Assert.All(["configuration", "disk", "clock", "broker"], subject => Assert.Matches($"ok +{subject}", output));
        Assert.Matches(@"ok +sternum +(9\d|10\d)(\.\d)? Hz, (0\.99|1\.0[01]) g at rest", output);
        Assert.Matches("ok +wrist-left +USB logger 4711", output);
        Assert.False(Directory.Exists(_folder.PathOf("data")));
    }

    [Fact]
    public async Task Each_failure_comes_with_its_fix()
    {
        using var broker = await Mosquitto.StartAsync();
        broker.Stop();
        var sensors = string.Join(
            ',',
            Plug("wrist-left", scale: 2),
            Plug("wrist-right", new SimulatedWitMotion { IgnoresCommands = true, RateHz = 20 }),
            """{ "Site": "sternum", "Protocol": "witmotion", "Serial": "unplugged" }""");

        var run = await Cli.RunAsync(
            "check", "--config", GatewayProcess.Configure(_folder, sensors, $$"""{ "Mqtt": { "Url": "{{broker.Url}}" } }"""));

        Assert.Equal(1, run.ExitCode);
        Assert.Matches(@"FAIL +broker .*\n +Fix: \w", run.Output);
        Assert.Matches(@"FAIL +sternum .*unplugged.*\n +Fix: \w", run.Output);
        Assert.Matches(@"FAIL +wrist-left .* g at rest.*\n +Fix: It should read 1 g", run.Output);
        Assert.Matches(@"FAIL +wrist-right .*\n +Fix: It should send 100 Hz", run.Output);
    }

    [Fact]
    public async Task A_running_gateway_keeps_its_sensors()
    {
        var config = GatewayProcess.Configure(_folder, Plug("sternum"), TrustedClock);
        using var gateway = await GatewayProcess.StartAsync(config);

        Assert.Matches("skip +sternum +in use", await Cli.SucceedsAsync("check", "--config", config));
    }

    [Fact]
    public async Task The_support_archive_holds_no_secret_and_nothing_of_the_patient_even_from_a_bad_configuration()
    {
        var config = GatewayProcess.Configure(_folder, """{ "Site": "sternum", "Replay": "visit-of-p-0042.csv" }""", """
            {
              "Patient": { "Id": "p-0042", "TimeZone": "Europe/Nowhere", "Diagnosis": "left infarct", "HeightM": 17 },
              "Mqtt": { "Url": "mqtts://gateway:s3cret-one@127.0.0.1", "Password": "s3cret-two" }
            }
            """);

        var run = await Cli.RunAsync("check", "--config", config, "--support-archive", _folder.PathOf("support.zip"));

        using var zip = ZipFile.OpenRead(_folder.PathOf("support.zip"));
        var all = string.Concat(zip.Entries.Select(entry => new StreamReader(entry.Open()).ReadToEnd()));
        Assert.Equal(2, run.ExitCode);
        Assert.Contains("Sensors:0:Site = sternum", all);
        Assert.Contains("Patient:Diagnosis: unknown key", all);
        Assert.All(["s3cret", "p-0042", "infarct", "Nowhere", "'17'"], secret => Assert.DoesNotContain(secret, all));
    }

    [Fact]
    public void Only_technical_events_of_the_log_go_into_the_archive() => Assert.Equal(
        "09:00 rehab-gateway[4100]: Gateway.Sensors[2101] silent\n",
        SupportArchive.TechnicalLines(
            "09:00 rehab-gateway[4100]: Gateway.Sensors[2101] silent\n09:01 rehab-gateway[2100]: "
                + "Gateway.ArmUse[4002] use is falling\n"));

    public void Dispose()
    {
        _stop.Cancel();
        _ptys.ForEach(pty => pty.Dispose());
        _stop.Dispose();
        _folder.Dispose();
    }

    /// <summary>Plugs in a sensor that lies on the table, and returns its entry for the configuration.</summary>
    private string Plug(string site, SimulatedWitMotion? device = null, double scale = 1)
    {
        device ??= new SimulatedWitMotion();
        _ptys.Add(new Pty(_folder.PathOf(site)).Attach(device));
        var samples = new SimulatedPerson(new PersonSettings(), Activity.Rest(600)).Samples(Site.Sternum)
            .Select(sample => sample with { AccelerationMps2 = sample.AccelerationMps2 * scale });
        _ = device.PaceAsync(samples, () => Task.CompletedTask, TimeProvider.System, _stop.Token);
        return $$"""{ "Site": "{{site}}", "Protocol": "witmotion", "Serial": "{{site}}" }""";
    }
}
