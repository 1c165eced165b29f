namespace Gateway.Worker.Tests.Hosting;

public class WaitingPlanTests
{
    [Fact]
    public async Task A_plan_that_waited_for_a_stopped_gateway_is_taken_before_any_sensor_streams()
    {
        using var folder = new TempDirectory();
        using var broker = await Mosquitto.StartAsync();
        using var subscriber = await Subscriber.StartAsync(broker.Port);
        var config = GatewayProcess.Configure(
            folder,
            """{ "Site": "wrist-left", "Protocol": "witmotion", "Serial": "unplugged" }""",
            $$"""{ "Mqtt": { "Url": "{{broker.Url}}" } }""");
        using (var first = await GatewayProcess.StartAsync(config))
        {
            // An answer shows that the broker holds the gateway's subscription.
            await subscriber.WaitForAsync("assessment/tasks");
            await broker.PublishAsync($"rehab/v1/{GatewayProcess.Id}/command/cancel-assessment", """{"transaction":"t-1"}""");
            await subscriber.WaitForAsync("response");
            await first.StopAsync();
        }

        await broker.PublishAsync(
            $"rehab/v1/{GatewayProcess.Id}/command/care-plan",
            """{"transaction":"t-2","patient":"p-0042","tasks":[{"task":"drinking"}]}""");
        using var second = await GatewayProcess.StartAsync(config);

        var response = await subscriber.WaitForAsync("response", each => each.GetProperty("transaction").GetString() == "t-2");
        Assert.Null(response.GetProperty("error").GetString());
    }
}
