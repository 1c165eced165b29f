using Gateway.Simulation.Devices;

namespace Gateway.Sensors.Tests.Logs;

/// <summary>What must hold for every product that logs.</summary>
public sealed class LoggingTests
{
    public static TheoryData<string> Products => ["open", "metamotion-r", "metamotion-s", "polar-360", "polar-sense"];

    [Theory, MemberData(nameof(Products))]
    public async Task An_outing_is_fetched_on_return_and_placed_in_spite_of_drift(string product)
    {
        // Left alone, this drift would put the end of the outing 0.7 s out.
        await using var worn = Wear(product, out _, driftPpm: 400);
        await worn.StartAsync(60);
        Assert.Equal((LinkState.Recording, 75), (worn.Condition.State, worn.Condition.BatteryPercent));

        await worn.AwayUntilAsync(1800);
        Assert.Equal((LinkState.Away, null), (worn.Condition.State, worn.Condition.Problem));
        await worn.UntilAsync(1900);

        worn.AssertPlaced();
        Assert.Equal((0, 0), (worn.MissingSeconds(10, 1770), worn.UnsureSamples));
        Assert.Equal(worn.Sure.Count, worn.Sure.DistinctBy(sample => Math.Round(sample.TimeS, 2)).Count());
        Assert.InRange((worn.Condition.Log!.FetchedUntil!.Value - Worn.Start).TotalSeconds, 1760, worn.Sure[^1].TimeS);
        Assert.Contains(worn.Heard.Conditions, condition => condition.Log?.DownloadedFraction is > 0 and < 1);
        Assert.Equal((LinkState.Recording, null), (worn.Condition.State, worn.Condition.Log.DownloadedFraction));
        Assert.Empty(worn.Heard.Samples);
        Assert.DoesNotContain(worn.Log, entry => entry.Id > 2100);
    }

    [Theory, MemberData(nameof(Products))]
    public async Task Broken_links_and_killed_gateways_lose_nothing(string product)
    {
        await using var worn = Wear(product, out _);
        await worn.StartAsync(30);
        await worn.AwayUntilAsync(900);
        worn.Wear.KillGatewayAfter(40_000);
        await worn.UntilAsync(1000);
        Assert.False(worn.Wear.IsGatewayRunning);
        Assert.InRange(worn.MissingSeconds(10, 900), 1, 880);

        worn.Wear.BreakLinkAfter(9_000);
        worn.Heard.Conditions.Clear();
        await worn.StartAsync(1100);

        Assert.Equal(LinkState.Away, worn.Heard.Conditions.First().State);
        Assert.Equal(4, worn.Wear.Radio.Connections);
        worn.AssertPlaced();
        Assert.Equal((0, 0), (worn.MissingSeconds(10, 970), worn.UnsureSamples));
    }

    [Theory, MemberData(nameof(Products))]
    public async Task What_cannot_be_stored_stays_on_the_sensor(string product)
    {
        await using var worn = Wear(product, out _);
        worn.IsDiskFull = true;
        await worn.StartAsync(700);
        Assert.Equal(LinkState.Recording, worn.Condition.State);
        Assert.Contains("The disk is full", worn.Condition.Problem);

        worn.IsDiskFull = false;
        await worn.UntilAsync(1300);

        Assert.Equal((0, null), (worn.MissingSeconds(10, 1170), worn.Condition.Problem));
        Assert.Single(worn.Log, entry => entry.Id == 2111);
    }

    [Theory, MemberData(nameof(Products))]
    public async Task A_gateway_that_does_not_know_the_time_starts_the_log_and_fetches_it_once_it_does(string product)
    {
        await using var worn = Wear(product, out var device);
        worn.UtcNowS = null;
        await worn.StartAsync(300);
        Assert.True(device.IsLogging);
        Assert.Empty(worn.Sure);
        Assert.Contains("time server", worn.Condition.Problem);

        worn.UtcNowS = 0;
        await worn.UntilAsync(330);

        worn.AssertPlaced();
        Assert.Equal(0, worn.MissingSeconds(10, 270));
    }

    [Theory, MemberData(nameof(Products))]
    public async Task A_reset_on_an_outing_stops_no_log_and_misplaces_nothing(string product)
    {
        await using var worn = Wear(product, out var device);
        await worn.StartAsync(30);
        await worn.AwayUntilAsync(400);
        device.Reset();
        await worn.AwayUntilAsync(700);
        await worn.UntilAsync(1500);

        worn.AssertPlaced();
        Assert.Equal((0, 0, 0), (worn.MissingSeconds(10, 388), worn.MissingSeconds(401, 1270), worn.UnsureSamples));
    }

    [Theory, MemberData(nameof(Products))]
    public async Task It_streams_for_a_task_and_then_goes_on_logging(string product)
    {
        await using var worn = Wear(product, out var device, offeredHz: 100);
        await worn.StartAsync(30);
        foreach (var fromS in new[] { 30, 90 })
        {
            worn.IsStreamWanted = true;
            await worn.UntilAsync(fromS + 30);
            Assert.Equal(
                (LinkState.Streaming, 0, null), (worn.Condition.State, worn.Condition.LostSamples, worn.Condition.Problem));
            worn.IsStreamWanted = false;
            await worn.UntilAsync(fromS + 60);
            Assert.Equal((LinkState.Recording, true), (worn.Condition.State, device.IsLogging));
        }

        await worn.UntilAsync(640);

        var live = worn.Heard.Samples.ToList();
        Assert.All(live, sample => Assert.Equal(product != "polar-360", sample.HasGyroscope));
        Assert.InRange(live.Max(sample => (sample.AccelerationMps2 - Worn.Truth(sample.TimeS).AccelerationMps2).Length), 0, 0.15);
        var liveSeconds = live.Select(sample => (int)sample.TimeS).ToHashSet();
        Assert.InRange(liveSeconds.Count, 50, 70);
        worn.AssertPlaced();

        // A Polar does one or the other, and keeps the end of its stream.
        var missing = Enumerable.Range(10, 560).Except(worn.Sure.Select(sample => (int)sample.TimeS)).ToList();
        if (product.StartsWith("polar", StringComparison.Ordinal)) Assert.InRange(missing.Except(liveSeconds).Count(), 0, 4);
        else Assert.Empty(missing);
    }

    [Theory, MemberData(nameof(Products))]
    public async Task A_download_gives_way_to_a_task_and_is_finished_after_it(string product)
    {
        await using var worn = Wear(product, out _);
        await worn.StartAsync(30);
        await worn.AwayUntilAsync(900);
        var bytes = 0;
        worn.Wear.Radio.Notifying = (_, message) =>
        {
            worn.IsStreamWanted |= bytes <= 20_000 && (bytes += message.Length) > 20_000;
            return true;
        };
        await worn.UntilAsync(980);
        Assert.Equal(LinkState.Streaming, worn.Condition.State);
        Assert.InRange(worn.MissingSeconds(10, 900), 100, 890);

        worn.IsStreamWanted = false;
        await worn.UntilAsync(1010);

        worn.AssertPlaced();
        Assert.Equal(0, worn.MissingSeconds(10, 870));
    }

    [Theory, InlineData("open"), InlineData("metamotion-r"), InlineData("metamotion-s"), InlineData("polar-360")]
    public async Task A_full_memory_keeps_the_oldest_and_logs_again_once_fetched(string product)
    {
        await using var worn = Wear(product, out var device, isSmall: true);
        await worn.StartAsync(30);
        await worn.AwayUntilAsync(1500);
        Assert.False(device.IsLogging);
        await worn.UntilAsync(1620);

        Assert.Contains(worn.Heard.Conditions, condition => condition.Log is { MemoryUsedFraction: > 0.99, IsRecording: false });
        Assert.Equal((LinkState.Recording, null, true), (worn.Condition.State, worn.Condition.Problem, device.IsLogging));
        worn.AssertPlaced();
        Assert.Equal((0, 100), (worn.MissingSeconds(10, 300), worn.MissingSeconds(1400, 1500)));
    }

    private static Worn Wear(
        string product, out SimulatedLogger device, double driftPpm = 0, bool isSmall = false, double offeredHz = 5)
    {
        device = product switch
        {
            "metamotion-r" or "metamotion-s" => new SimulatedMetaMotion(isModelS: product == "metamotion-s")
            {
                DriftPpm = driftPpm,
                CapacityEntries = isSmall ? 30_000 : 1 << 20,
            },
            "polar-360" or "polar-sense" => new SimulatedPolar(isVeritySense: product == "polar-sense")
            {
                DriftPpm = driftPpm,
                CapacityBytes = isSmall ? (2 << 20) + 50_000 : 14 << 20,
                PartBytes = 8_000,
            },
            _ => new SimulatedOpenSensor { DriftPpm = driftPpm, CapacityRecords = isSmall ? 400 : 100_000 },
        };

        // A Verity Sense's clock is tied by a frame's arrival, which can be no finer than the samples that are offered.
        return new Worn(product.Split('-')[0], device, product == "polar-sense" ? Math.Max(offeredHz, 40) : offeredHz);
    }
}
