using System.Text;
using Gateway.Motion;
using Gateway.Worker.Hosting;

namespace Gateway.Worker.Tests.Hosting;

public sealed class ConfigurationTests : IDisposable
{
    private const string AsPeopleWriteIt = """
        // The gateway in the kitchen.
        {
          "gateway": { "id": "home-0042", },
          "Patient": { "Id": "p-0042", "AffectedSide": "Left", /* since March */ "TimeZone": "Europe/Stockholm" },
          "Sensors": [
            { "Site": "wrist-left", "Protocol": "WitMotion", "Bluetooth": "d4:22:cd:00:00:01", "Mounting": "-x+z" },
          ],
        }
        """;

    private readonly TempDirectory _folder = new();

    [Theory]
    [InlineData("utf-8")]
    [InlineData("utf-16")]
    public void Comments_a_byte_order_mark_trailing_commas_and_any_letter_case_are_accepted(string encoding)
    {
        File.WriteAllText(_folder.PathOf("gateway.json"), AsPeopleWriteIt, Encoding.GetEncoding(encoding));

        var settings = GatewaySettings.Load(_folder.PathOf("gateway.json"));

        Assert.Equal(("home-0042", Side.Left, "Europe/Stockholm"),
            (settings.Id, settings.Patient.AffectedSide, settings.Patient.TimeZone.Id));
        Assert.Equal(("D4:22:CD:00:00:01", "-x+z"), (settings.Sensors[0].Live!.Bluetooth, settings.Sensors[0].Mounting!.Name));
    }

    [Fact]
    public async Task Every_fault_is_reported_at_once_by_its_key()
    {
        var path = _folder.Write("gateway.json", """
            {
              "Gateway": { "Id": "home/#", "DataDirectry": "data" },
              "Patient": { "AffectedSide": "both", "TimeZone": "Mars/Olympus", "HeightM": 170 },
              "Sensors": [
                { "Site": "wrist", "Protocol": "witmotion", "Serial": "port" },
                { "Site": "sternum", "Protocol": "fitbit", "Serial": "port", "Mounting": "xx" },
                { "Site": "sternum", "Protocol": "witmotion", "Serial": "port", "RateHz": "fast" },
                { "Site": "wrist-left", "Replay": "absent.csv" }
              ],
              "Mqtt": { "Url": "http://127.0.0.1" },
              "Orientation": "madgwick",
              "Sensor": { "Site": "hand-left" }
            }
            """);

        var message = await Cli.RefusesAsync("run", "--config", path);

        Assert.Equivalent(
            new[]
            {
                "Gateway:Id", "Gateway:DataDirectry", "Patient:Id", "Patient:AffectedSide", "Patient:TimeZone", "Patient:HeightM",
                "Sensors:0:Site", "Sensors:1:Protocol", "Sensors:1:Mounting", "Sensors:2:Site", "Sensors:2:Serial",
                "Sensors:2:RateHz", "Sensors:3:Replay", "Mqtt:Url", "Orientation", "Sensor",
            },
            message.Trim().Split('\n').Skip(1).Select(line => line.Trim().Split(": ")[0]).ToArray(),
            strict: true);
        Assert.Contains("unknown key. Correct or remove it; the keys here are Id, DataDirectory", message);
    }

    [Theory]
    [InlineData("{\n  \"Gateway\": {\n    \"Id\" \"a\"\n  }\n}", "line 3")]
    [InlineData("{ \"Gateway\": { \"Id\": \"a\", \"Id\": \"b\" } }", "Gateway:Id")]
    [InlineData("[]", "object")]
    [InlineData("", "not valid JSON")]
    [InlineData("{ \"Sensors\": { \"Site\": \"sternum\" } }", "Sensors: must be a list")]
    [InlineData("{ \"Sensors\": [] }", "Sensors: lists no sensor")]
    public async Task A_malformed_file_is_refused_with_the_place(string text, string message) =>
        Assert.Contains(message, await Cli.RefusesAsync("run", "--config", _folder.Write("gateway.json", text)));

    [Fact]
    public async Task A_missing_file_is_named() =>
        Assert.Contains("absent.json", await Cli.RefusesAsync("run", "--config", _folder.PathOf("absent.json")));

    [Fact]
    public async Task The_environment_overrides_the_file_and_is_checked_like_it()
    {
        using var gateway = ChildProcess.Gateway(
            ["run", "--config", _folder.Write("gateway.json", AsPeopleWriteIt)],
            new Dictionary<string, string> { ["Sensors__0__Site"] = "ankle", ["Mqtt__Uri"] = "x", ["Other__Program"] = "x" });

        Assert.Equal(2, await gateway.ExitAsync());
        Assert.Contains("has 2 faults", gateway.Output);
        Assert.Contains("Sensors:0:Site: 'ankle'", gateway.Output);
        Assert.Contains("Mqtt:Uri: unknown key", gateway.Output);
    }

    public void Dispose() => _folder.Dispose();
}
