using System.Text.Json;
using Gateway.Motion;
using Gateway.Sensors.Decoding;
using Gateway.Sensors.Open;
using Gateway.Sensors.Tests.Vendors;
using Gateway.Simulation.Devices;
using static Gateway.Sensors.Tests.Vendors.Captures;

namespace Gateway.Sensors.Tests.Logs;

public sealed class OpenLogTests
{
    private static readonly List<JsonElement> Steps =
        JsonElement.Parse(File.ReadAllText(Repository.PathOf("firmware-protocols/open-vectors.json"))).List("log");

    private static IEnumerable<JsonElement> Answers =>
        Steps.SelectMany(step => step.List("records").Append(step.GetProperty("status")));

    [Fact]
    public async Task The_C_code_answers_the_published_commands_with_the_published_frames()
    {
        using var folder = new TempDirectory();
        var source = Repository.PathOf("firmware-protocols/c");
        using var compiler = new ChildProcess(
            Needs.Program("cc"),
            [
                "-std=c99", "-pedantic", "-Wall", "-Wextra", "-Wconversion", "-Werror", "-o", folder.PathOf("vectors"),
                $"{source}/rehab_open.c", $"{source}/rehab_open_log.c", $"{source}/print_log_vectors.c",
            ]);
        Assert.True(await compiler.ExitAsync() == 0, compiler.Output);
        var damaged = Steps[^2].Bytes();
        damaged[5] ^= 1;

        using var sensor = new ChildProcess(
            folder.PathOf("vectors"), [Convert.ToHexString([0x52, .. damaged, .. Steps.SelectMany(step => step.Bytes())])]);

        Assert.Equal(0, await sensor.ExitAsync());
        Assert.Equal(
            Answers.Select(answer => answer.GetProperty("hex").GetString()),
            sensor.Output.Split('\n', StringSplitOptions.RemoveEmptyEntries));
    }

    [Fact]
    public void The_gateway_writes_the_published_commands_and_reads_the_published_answers()
    {
        Assert.All(Steps, step => Assert.Equal(
            step.Bytes(),
            OpenLogMessage.Command(
                (byte)step.Number("token"), (OpenLogAction)step.Number("action"),
                (uint)step.Number("a"), (uint)step.Number("b"))));

        var (output, messages) = (new Decoded(), new List<OpenLogMessage>());
        new OpenDecoder(output) { OnLogMessage = messages.Add }.Push([.. Answers.SelectMany(answer => answer.Bytes())]);

        Assert.Equal((Answers.Count(), 0, 0), (messages.Count, output.Samples.Count, output.SkippedBytes));
        foreach (var (expected, message) in Answers.Zip(messages))
        {
            if (message is OpenLogRecord record) AssertRecord(expected, record);
            if (message is not OpenLogStatus status) continue;
            Assert.Equal(
                new[] { "run", "timeUs", "rateHz", "oldest", "next", "capacity" }.Select(name => expected.Number(name)),
                [status.Run, status.TimeUs, status.RateHz, status.Oldest, status.Next, status.Capacity]);
        }
    }

    [Fact]
    public async Task Records_that_are_lost_on_the_way_are_asked_for_again()
    {
        await using var worn = new Worn("open", new SimulatedOpenSensor());
        var messages = 0;
        worn.Wear.Radio.Notifying = (_, _) => ++messages % 97 != 0;

        await worn.StartAsync(900);

        worn.AssertPlaced();
        Assert.Equal((0, 1), (worn.MissingSeconds(10, 570), worn.Wear.Radio.Connections));
    }

    [Fact]
    public async Task What_was_logged_between_two_resets_is_unsure()
    {
        var device = new SimulatedOpenSensor();
        await using var worn = new Worn("open", device);
        await worn.StartAsync(30);
        await worn.AwayUntilAsync(200);
        device.Reset();
        await worn.AwayUntilAsync(300);
        device.Reset();
        await worn.AwayUntilAsync(500);
        await worn.UntilAsync(600);

        worn.AssertPlaced();
        Assert.Equal((0, 100, 0), (worn.MissingSeconds(10, 195), worn.MissingSeconds(200, 300), worn.MissingSeconds(301, 490)));
        Assert.InRange(worn.UnsureSamples, 98 * 25, 100 * 25);
        Assert.Single(worn.Log, entry => entry.Id == 2112);
    }

    [Fact]
    public async Task Firmware_without_a_log_is_named_as_the_fault()
    {
        await using var worn = new Worn("open", new SimulatedOpenSensor { CapacityRecords = 0 });

        await worn.StartAsync(30);

        Assert.Equal(LinkState.Faulty, worn.Condition.State);
        Assert.Contains("set Log to false", worn.Condition.Problem);
    }

    [Theory]
    [InlineData("{\"version\":1,\"clock\":{\"runs\":[{\"id\":1,\"ties\":[]}]}}")]
    [InlineData("{\"version\":1,\"clock\":null}")]
    [InlineData("{\"version\":2}")]
    [InlineData("null")]
    [InlineData("")]
    [InlineData("\0\0\0")]
    public async Task A_damaged_state_is_reported_and_the_log_is_still_fetched(string state)
    {
        await using var worn = new Worn("open", new SimulatedOpenSensor());
        await worn.StartAsync(30);
        await worn.Wear.KillGatewayAsync();
        await worn.UntilAsync(100);
        worn.State = System.Text.Encoding.UTF8.GetBytes(state);

        await worn.StartAsync(110);

        worn.AssertPlaced();
        Assert.Equal(0, worn.MissingSeconds(10, 95));
        Assert.Single(worn.Log, entry => entry.Id == 2113);
    }

    private static void AssertRecord(JsonElement expected, OpenLogRecord record)
    {
        Assert.Equal((expected.Number("number"), expected.List("samples").Count), (record.Number, record.Samples!.Length));
        foreach (var (values, sample) in expected.List("samples").Zip(record.Samples))
        {
            Assert.Equal((expected.Number("run"), values.Number("timeUs")), (record.Run, Math.Round(sample.TimeS * 1e6)));
            AssertNear(values.Vector("accelerationG"), sample.AccelerationMps2 / Units.GravityMps2);
            AssertNear(values.Vector("angularRateDps") ?? Vec3.Zero, sample.AngularRateRadps * Units.DegPerRad);
        }
    }
}
