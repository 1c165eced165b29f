using Gateway.Messages;
using Microsoft.Playwright;

namespace Gateway.Worker.Tests.Pages;

[Collection(nameof(Chromium))]
public class PatientScreenTests(Chromium chromium)
{
    private static readonly string[] Sites = ["wrist-left", "wrist-right", "upperarm-left", "sternum"];

    [Fact]
    public async Task The_first_screen_goes_from_empty_to_a_full_week_and_says_what_to_do_about_each_sensor()
    {
        await using var page = new LonePage();
        await page.StartAsync();
        await using var phone = await chromium.OpenAsync(page.Url, Tab.Phone);
        await phone.SeeAsync("Chest: not found yet", "Nothing measured yet", "First check this sensor: Left wrist");
        Assert.DoesNotContain("0 min", await phone.TextAsync());
        await phone.CheckAsync("patient-empty");

        foreach (var site in Sites) page.ShowSensor(site);
        foreach (var (day, minutes) in ((int, double)[])[(14, 71), (15, 94), (17, 83), (19, 102), (20, 64)])
            page.Show(LonePage.Day(day, minutes));
        page.Show(LonePage.Day(18, 31, valid: false));
        await page.SendPlanAsync("""{"patient":"p-0042","goalMinutes":90,"tasks":[{"task":"drinking"},{"task":"reach"}]}""");
        await phone.SeeAsync("Sensors are ready", "64 min", "Your goal is 90 min", "part of the day", "not measured");
        await phone.CheckAsync("patient-home");

        page.ShowSensor("wrist-right", batteryPercent: 12);
        page.Show(new WearStatus
        {
            Site = "sternum",
            Time = LonePage.Now,
            State = WearStates.NotWorn,
            Mounting = "",
            MountingSource = "",
        });
        page.Show(new Alert { Code = UseAlerts.MountingDoubtful, Message = "", Site = "upperarm-left" });
        await page.SendPlanAsync("""{"patient":"p-0042","goalMinutes":60,"tasks":[{"task":"own"}]}""");
        await phone.SeeAsync("Right wrist: battery low", "Charge it tonight.", "Chest: not on", "Turn it",
            "You reached your goal", "<b>Comb</b> × 3");
        await phone.CheckAsync("patient-sensors");
        await phone.PressAsync("I have turned it");
        await phone.Button("I have turned it").WaitForAsync(new() { State = WaitForSelectorState.Detached });
    }

    [Fact]
    public async Task A_sensor_that_is_away_and_recording_is_no_trouble_and_its_download_and_memory_are_shown()
    {
        await using var page = new LonePage();
        await page.StartAsync();
        void Show(string state, SensorLogStatus log) =>
            page.Show(new SensorStatus { Site = "wrist-left", Time = LonePage.Now, State = state, Log = log });
        foreach (var site in Sites) page.ShowSensor(site);
        Show(SensorStates.Away, new() { Recording = true, MemoryUsedFraction = 0.12 });
        page.Show(LonePage.Day(19, 31, valid: false) with { AwaitedSites = ["wrist-left"] });
        await using var phone = await chromium.OpenAsync(page.Url, Tab.Phone);
        await phone.SeeAsync(
            "Sensors are ready", "Left wrist: away, and recording", "Memory 12 % full", "more to come",
            "First bring this sensor");
        await phone.CheckAsync("patient-away");

        Show(SensorStates.Away, new() { Recording = true, MemoryUsedFraction = 0.93 });
        await phone.SeeAsync("Left wrist: memory almost full", "Come near the box");
        Show(SensorStates.Recording, new() { Recording = true, DownloadedFraction = 0.4 });
        await phone.SeeAsync("Collecting your day: 40 %", "Start");
    }

    [Fact]
    public async Task A_logging_sensor_that_ran_flat_or_is_given_up_is_trouble_and_a_USB_logger_is_asked_for_no_task()
    {
        await using var page = new LonePage { LoggerOnlySites = [Gateway.Motion.Site.WristLeft] };
        await page.StartAsync();
        var left = new SensorStatus { Site = "wrist-left", Time = LonePage.Now, State = SensorStates.Away, Log = new() };
        foreach (var site in Sites) page.ShowSensor(site);
        page.ShowSensor("wrist-right", SensorStates.Away, batteryPercent: 3);
        foreach (var site in (string[])["wrist-left", "sternum"])
        {
            page.Show(left with { Site = site });
            page.Show(new Alert { Code = UseAlerts.SensorSilent, Message = "", Site = site });
            page.Show(left with { Site = site });
        }

        await using var phone = await chromium.OpenAsync(page.Url, Tab.Phone);
        await phone.SeeAsync("Right wrist: battery empty", ": no signal", "Plug it into the box", "No tasks today");
        await phone.CheckAsync("patient-loggers");

        page.Show(left with { Log = new() { FetchedUntil = LonePage.Now } });
        await phone.SeeAsync("Left wrist: away, and recording");
    }

    [Fact]
    public async Task During_a_task_stop_is_in_reach_on_the_smallest_screen_and_a_lost_connection_is_said_and_recovered_from()
    {
        await using var page = new LonePage();
        await page.StartAsync();
        await using var phone = await chromium.OpenAsync(page.Url, Tab.Phone);
        var progress = new AssessmentProgress
        {
            Step = AssessmentSteps.Move,
            Time = LonePage.Now,
            Task = "drinking",
            Side = "left",
            Repetitions = 2,
            RepetitionsWanted = 5,
        };
        page.Show(progress);
        await phone.SeeAsync("2 of 5");
        await phone.CheckAsync("patient-task");

        await phone.Page.SetViewportSizeAsync(320, 400);
        var stop = (await phone.Button("Stop").BoundingBoxAsync())!;
        Assert.True(stop is { Width: > 250, Height: > 80, Y: >= 0 } && stop.Y + stop.Height <= 400, $"Stop is at {stop.Y}");

        await phone.Page.Context.SetOfflineAsync(true);
        await phone.SeeAsync("No connection");
        Assert.StartsWith("No connection. You can rest.", (await phone.SpokenAsync())[^1]);
        page.Show(progress with { Step = AssessmentSteps.Ended, Outcome = AssessmentOutcomes.SensorLost });
        await phone.Page.Context.SetOfflineAsync(false);
        await phone.SeeAsync("A sensor stopped", "You did 2.", "It was not your fault.");

        page.Show(new CalibrationProgress
        {
            Step = CalibrationSteps.RaiseArm,
            Time = LonePage.Now,
            Instruction = "",
            CountWanted = 5,
            Sites = [],
        });
        await phone.SeeAsync("Lift your arm forward");
        await phone.CheckAsync("patient-calibration");
    }

    [Fact]
    public async Task A_device_from_elsewhere_is_told_to_pair_in_the_language_of_the_text_file()
    {
        var swedish = new Dictionary<string, string> { ["language"] = "sv", ["unpaired.title"] = "Enheten är inte parkopplad" };
        await using var page = new LonePage { Settings = new() { Url = new("http://127.0.0.1:0"), Translation = swedish } };
        await page.StartAsync();
        await using var phone = await chromium.OpenAsync(page.Url, Tab.Phone);

        await phone.Page.SetExtraHTTPHeadersAsync([new("X-Forwarded-For", "192.0.2.1")]);

        await phone.SeeAsync("Enheten är inte parkopplad", "Open the link");
        Assert.Equal("sv", await phone.Page.GetAttributeAsync("html", "lang"));
        await phone.CheckAsync("patient-unpaired");
    }
}
