using System.Text.Json.Nodes;
using System.Text.RegularExpressions;

namespace Gateway.Worker.Tests;

/// <summary>Starts <c>rehab-gateway run</c> on free ports, with its data in a test's folder.</summary>
internal static partial class GatewayProcess
{
    public const string Id = "home-0042";

    /// <summary>Writes a configuration and returns its path.</summary>
    /// <param name="folder">Takes the file and the data.</param>
    /// <param name="sensors">The entries of <c>Sensors</c>, as JSON.</param>
    /// <param name="more">A JSON object whose sections are added, or replace the usual ones.</param>
    public static string Configure(TempDirectory folder, string sensors, string more = "{}")
    {
        var config = JsonNode.Parse($$"""
            {
              "Gateway": { "Id": "{{Id}}", "DataDirectory": "data" },
              "Patient": { "Id": "p-0042", "AffectedSide": "left", "TimeZone": "Europe/Stockholm" },
              "Sensors": [ {{sensors}} ],
              "Mqtt": { "Listen": "127.0.0.1:0" },
              "Web": { "Url": "http://127.0.0.1:0" }
            }
            """)!;
        foreach (var (name, section) in JsonNode.Parse(more)!.AsObject()) config[name] = section?.DeepClone();
        return folder.Write("gateway.json", config.ToJsonString());
    }

    /// <summary>Returns once it has started.</summary>
    public static async Task<ChildProcess> StartAsync(string configPath, IReadOnlyDictionary<string, string>? environment = null)
    {
        var gateway = ChildProcess.Gateway(["run", "--config", configPath], environment);
        try
        {
            await Eventually.True(
                () => gateway.HasExited || Started().IsMatch(gateway.Output), "the start", () => gateway.Output);
            Assert.True(Started().IsMatch(gateway.Output), gateway.Output);
            return gateway;
        }
        catch
        {
            gateway.Dispose();
            throw;
        }
    }

    /// <summary>The port of the broker that it says it publishes to.</summary>
    public static int BrokerPort(this ChildProcess gateway) => new Uri(Started().Match(gateway.Output).Groups[1].Value).Port;

    [GeneratedRegex(@"\[1001\].* (mqtts?://\S+)")]
    private static partial Regex Started();
}
