using System.Text.RegularExpressions;
using Gateway.Clinic;
using Gateway.Messages;
using Gateway.Pipeline.Results;

namespace Gateway.Worker.Tests.Pages;

public partial class ClinicCommandTests
{
    [Fact]
    public async Task Stopped_while_5000_records_pass_a_default_mosquitto_the_clinic_ends_up_with_all_of_them()
    {
        const int Records = 5000;
        using var folder = new TempDirectory();
        using var broker = await Mosquitto.StartAsync();
        await (await Clinics.StartAsync(folder, broker)).DisposeAsync();

        await using var home = await LoneOutbox.StartAsync(broker);
        var outbox = home.Outbox;
        for (var minute = 1; minute <= Records; minute++)
        {
            var data = new UseMinute { Measure = UseMeasures.Gmac2024, DurationS = 60, StartS = minute };
            outbox.Record(
                RecordKinds.UseMinute, new(DateTime.UtcNow.AddMinutes(minute - Records), false), data, UseJson.Default.UseMinute);
            if (minute % 500 == 0) await outbox.FlushAsync();
        }

        await Eventually.True(() => outbox.Backlog == 0, "the broker to acknowledge all");
        await Eventually.True(
            () => broker.Log.Contains("being dropped", StringComparison.Ordinal), "the broker to drop some", () => broker.Log);

        await using var clinic = await Clinics.StartAsync(folder, broker);

        await Eventually.True(() => Minutes(clinic).Count >= Records, "every record", () => $"{Minutes(clinic).Count} have come");
        Assert.Equal(Enumerable.Range(1, Records), Minutes(clinic));
    }

    [Fact]
    public async Task The_command_takes_a_password_from_standard_input_asks_for_sign_in_and_stops_cleanly()
    {
        using var folder = new TempDirectory();
        using var broker = await Mosquitto.StartAsync();
        var config = folder.Write("clinic.json", $$"""
            { "Clinic": { "DataDirectory": "data" }, "Mqtt": { "Url": "{{broker.Url}}" }, "Web": { "Url": "http://127.0.0.1:0" } }
            """);
        using var setUser = ChildProcess.Gateway(["clinic", "set-user", "therapist", "--config", config]);
        await setUser.Input.WriteLineAsync("three plain words");
        Assert.True(await setUser.ExitAsync() == 0, setUser.Output);

        using var clinic = ChildProcess.Gateway(["clinic", "--config", config]);
        await clinic.WaitForOutputAsync("[8001]");
        await clinic.WaitForOutputAsync("The dashboard is at");
        using var client = new HttpClient();
        Assert.Equal(401, (int)(await client.GetAsync(Address().Match(clinic.Output).Value + "api/patients")).StatusCode);
        Assert.Contains("only user", await Cli.RefusesAsync("clinic", "remove-user", "therapist", "--config", config));
        Assert.Equal("therapist\n", await Cli.SucceedsAsync("clinic", "users", "--config", config));

        Assert.Equal(0, await clinic.StopAsync());
        Assert.DoesNotContain("three plain words", await File.ReadAllTextAsync(folder.PathOf("data/clinic.db")));
    }

    [Fact]
    public async Task Every_fault_in_the_configuration_is_named_at_once()
    {
        using var folder = new TempDirectory();
        folder.Write("noise.json", """{ "version": 2, "measures": [] }""");
        var config = folder.Write("clinic.json", """
            { "Clinic": { "DataDirectory": "data", "SilentAfter": 3, "ReliabilityFile": "noise.json" },
              "Web": { "Url": "ftp://x" } }
            """);

        var faults = await Cli.RefusesAsync("clinic", "--config", config);

        Assert.All(
            ["3 faults", "Clinic:SilentAfter: unknown key", "newer version", "Web:Url"], part => Assert.Contains(part, faults));
    }

    private static List<int> Minutes(ClinicServer clinic) => clinic.Database.Read(sql =>
        sql.All("SELECT json ->> '$.data.startS' FROM records WHERE kind = 'use-minute' ORDER BY seq", row => row.GetInt32(0)));

    [GeneratedRegex(@"http://\S+/")]
    private static partial Regex Address();
}
