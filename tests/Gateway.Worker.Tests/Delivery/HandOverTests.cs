using Gateway.Messages;

namespace Gateway.Worker.Tests.Delivery;

/// <summary>A real gateway and a real clinic, as devices change hands and stores are restored.</summary>
public sealed class HandOverTests : Trial
{
    [Fact]
    public async Task A_new_gateway_id_doubles_nothing_leaves_no_topic_behind_and_brings_no_erased_patient_back()
    {
        await BeginAsync();
        await Home.StopAsync();
        await Clinic.AssignAsync(Home.Id = "home-2");
        await Home.StartAsync();
        await Home.PlayAsync(70);
        await Home.StopAsync();
        Assert.Equal((await DeliveredAsync()).Count, Clinic.Count("records"));

        await Clinic.PostAsync("api/patients/p-1/erase", new { confirm = "p-1" });
        await Clinic.AssignAsync(Home.Id = "home-3", Home.Patient = "p-2");
        await Home.StartAsync();
        await Home.PlayAsync(70);
        await Eventually.True(
            () => Clinic.Count("records WHERE patient = 'p-2'") > 0 && Clinic.Count("gaps") == 0, "all that is on offer");

        Assert.Equal(0, Clinic.Count("records WHERE patient = 'p-1'"));
        using var late = await Subscriber.StartAsync(Broker.Port);
        await late.WaitForAsync(Topics.LiveUse);
        Assert.All(late.Messages, message => Assert.StartsWith("rehab/v1/home-3/", message.Topic));
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public async Task The_last_day_of_a_treatment_reaches_the_dashboard(bool isErasedFirst)
    {
        await BeginAsync();
        if (isErasedFirst) await Home.StopAsync();
        Home.Kill();
        await Clinic.CountsAsync("gateways WHERE state <> 'online'", 1);
        var minutes = await Home.ExportAsync("--patient", "p-1");
        if (isErasedFirst) Assert.Contains("Erased p-1", await Home.RunAsync("erase", "--patient", "p-1", "--yes"));

        await Clinic.AssignAsync(patient: Home.Patient = "p-2");
        await Home.StartAsync(Morning.AddDays(2));
        await DeliveredAsync();

        if (!isErasedFirst) minutes = await Home.ExportAsync("--patient", "p-1");
        Assert.Equal(UseS(minutes), UseS(Assert.Single(await Clinic.DaysAsync("p-1"))));
        Assert.Single((await Clinic.GetAsync("api/patients/p-1"))["days"]!.AsArray());
    }

    [Fact]
    public async Task Erase_counts_as_delivered_only_what_a_clinic_has_confirmed()
    {
        await Home.StartAsync(Morning);
        await Home.StopAsync();
        Assert.Contains("No clinic has confirmed any record", await Home.RunAsync("erase", "--patient", "p-1"));

        await Clinic.StartAsync();
        await Home.StartAsync();
        await Home.Wire.WaitForAsync("health", health =>
            health.GetProperty("streams")[0] is var stream && stream.At("clinicSeq") == stream.At("lastSeq"));
        Clinic.Kill();
        await Home.StopAsync();

        var count = (await Home.ExportAsync()).Count;
        var confirmed = Home.Wire.On("health")[^1].GetProperty("streams")[0].GetProperty("clinicSeq").GetInt32();
        Assert.InRange(confirmed, 1, count - 1);
        Assert.Contains(
            $"{count} records ({count - confirmed} not confirmed by the clinic)",
            await Home.RunAsync("erase", "--patient", "p-1"));
    }

    [Fact]
    public async Task A_restored_clinic_finds_that_the_gateway_holds_another_plan_says_so_and_fetches_what_it_lost()
    {
        await BeginAsync();
        await Clinic.SetGoalAsync(revision: 0, 30);
        await Clinic.CountsAsync("patients WHERE plan_confirmed", 1);
        Clinic.BackUp();
        await Clinic.SetGoalAsync(revision: 1, 60);
        await Clinic.CountsAsync("patients WHERE plan_confirmed", 1);
        await Home.PlayAsync(70);
        await DeliveredAsync();

        await Clinic.RestoreAsync();
        await Home.PlayAsync(70);
        await DeliveredAsync();

        await Eventually.True(() => Home.Wire.On("command/care-plan")[^1].At("goalMinutes") == "30", "the clinic's plan");
        await Clinic.CountsAsync("patients WHERE plan_confirmed", 1);
        Assert.Equal("30", await Home.GoalOnPageAsync());
        Assert.Contains("It held 60 min a day", $"{(await Clinic.GetAsync("api/patients/p-1"))["row"]!["attention"]}");
    }

    [Fact]
    public async Task After_a_new_card_the_last_patients_sensor_is_not_shown_as_the_next_ones()
    {
        await BeginAsync();
        await Home.StopAsync();
        Directory.Delete(Home.Data, recursive: true);
        await Clinic.AssignAsync(patient: Home.Patient = "p-2");
        Home.Site = "wrist-right";
        await Home.StartAsync();
        await Home.Wire.WaitForAsync("sensor/wrist-right");

        // The broker brings what it retains when the clinic subscribes, and so before this record.
        await Clinic.StartAsync();
        await Home.StopAsync();
        await DeliveredAsync();

        var live = await Clinic.GetAsync("api/patients/p-2/live");
        Assert.Equal(["wrist-right"], live["sensors"]!.AsArray().Select(sensor => $"{sensor!["site"]}"));
        Assert.DoesNotContain("wrist-left", $"{live["wear"]}");
    }

    /// <summary>It needs <c>RELEASED_EXE</c>, a build of the last release.</summary>
    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public async Task A_gateway_and_a_clinic_of_different_releases_work_together_and_through_an_upgrade(bool isGatewayOld)
    {
        var released = Environment.GetEnvironmentVariable("RELEASED_EXE");
        Assert.SkipWhen(released is null, "Needs RELEASED_EXE.");
        (Home.Program, Clinic.Program) = isGatewayOld ? (released, (string?)null) : (null, released);
        await BeginAsync();
        Clinic.BackUp();
        await Clinic.SetGoalAsync(revision: 0, 45);
        await Clinic.CountsAsync("patients WHERE plan_confirmed", 1);
        Assert.Equal("45", await Home.GoalOnPageAsync());
        await Home.PlayAsync(70);
        await DeliveredAsync();
        await Clinic.RestoreAsync();
        await Home.StopAsync();

        await Clinic.AssignAsync(Home.Id = "home-2");
        await Home.StartAsync(Morning.AddDays(1));
        await Home.Wire.WaitForAsync("record/use-day");
        await Home.StopAsync();
        Assert.DoesNotContain(Home.Wire.On("response"), response => response.At("ok") == "False");
        Assert.Equal((0, 1), (Clinic.Count("set_aside"), (await Clinic.DaysAsync("p-1")).Count));

        (Home.Program, Clinic.Program) = (null, null);
        await Clinic.StartAsync();
        await Home.StartAsync();
        await DeliveredAsync();
        await Home.StopAsync();
        var records = await DeliveredAsync();
        Assert.Equal((records.Count, 0), (Clinic.Count("records"), Clinic.Count("set_aside")));
        Assert.Equal(
            UseS(await Home.ExportAsync("--to", $"{Morning:yyyy-MM-dd}")), UseS((await Clinic.DaysAsync("p-1"))[0]));
    }

    private async Task BeginAsync()
    {
        await Clinic.StartAsync();
        await Clinic.AssignAsync();
        await Home.StartAsync(Morning);
        await Home.PlayAsync(70);
        await Clinic.CountsAsync("(SELECT DISTINCT kind FROM records WHERE kind = 'use-minute')", 1);
    }
}
