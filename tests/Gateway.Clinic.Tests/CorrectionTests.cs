using Gateway.Clinic.Intake;
using static Gateway.Clinic.Tests.Sample;

namespace Gateway.Clinic.Tests;

/// <summary>What becomes of records when a set-up changes, or a simulation or an outage comes in between.</summary>
public sealed class CorrectionTests : IDisposable
{
    private readonly TestStore _store = new();

    public void Dispose() => _store.Dispose();

    [Theory]
    [InlineData("\"gmac2024\"", "\"activity-counts\"")]
    [InlineData("\"gmac2024\"", "\"gmac2024\",\"model\":\"m-2\"")]
    [InlineData("\"left\"", "\"right\"")]
    public void Another_measure_model_or_affected_side_is_not_shown_as_a_change_in_the_patient(string before, string after)
    {
        _store.File(Enumerable.Range(1, 20).Select(ago =>
            DayArrival(ago, ago > 4 ? Day(ago, 60) : Day(ago, 180).Replace(before, after, StringComparison.Ordinal))));

        var use = _store.Overview()[0].Use;

        Assert.Equal((180, 4, null), (use.WeekMinutes, use.WeekDays, use.Change));
    }

    [Fact]
    public void The_day_on_which_the_measure_changed_is_not_blamed_on_too_little_wear()
    {
        _store.File(
            DayArrival(2, Day(2, 60)),
            DayArrival(1, Day(1, 90, valid: false).Replace("gmac2024", "gmac", StringComparison.Ordinal)));

        Assert.Equal("Measure changed on 19 Mar", Assert.Single(_store.Overview()[0].Attention).Text);
    }

    [Fact]
    public void A_simulation_never_replaces_a_real_patients_day_or_marks_them_as_simulated()
    {
        _store.File(
            DayArrival(1, Day(1, 80)),
            Simulated(DayArrival(2, Day(1, 300, measuredMinutes: 900))),
            On("status", """{"state":"online","simulated":true}"""),
            On("use/today", Day(0, 300)));

        Assert.Equal(80, Assert.Single(_store.View().Days).Left!.UseMinutes);
        Assert.Equal((false, null, 1), (_store.Patient().Simulated, _store.View().OpenDay, _store.Gateway().SetAside));
    }

    [Fact]
    public void The_first_real_record_puts_the_simulation_from_the_installation_out_of_sight()
    {
        _store.File(
            Simulated(DayArrival(1, Day(2, 300))), Simulated(On("record/assessment", Record(2, "assessment", Assessment("a")))));
        Assert.True(_store.Patient().Simulated);

        _store.File(DayArrival(3, Day(1, 80)));

        Assert.Equal(80, Assert.Single(_store.View().Days).Left!.UseMinutes);
        Assert.Equal((false, 0), (_store.Patient().Simulated, _store.View().Assessments.Count));
        Assert.Equal(1, _store.Count("records WHERE held = 0"));
    }

    [Fact]
    public void What_was_erased_or_discarded_does_not_come_back_with_a_repeat_or_a_retained_topic()
    {
        ReceivedMessage[] sent =
            [DayArrival(1, Day(1, 80)), MinuteArrival(2, "p-2"), On("health", Health(2)), On("use/today", Day(0, 9))];
        _store.File(sent);
        var patient = _store.Patient();
        _store.Change(changes => changes.Erase(patient, new(patient.Id)));
        _store.Change(changes => changes.DiscardHeld(new(Sample.Gateway, "p-2")));

        _store.File(sent);

        Assert.Equal((0, 0), (_store.Count("records"), _store.Count("states WHERE topic <> 'health'")));
    }

    [Fact]
    public void An_unworn_alert_in_a_backlog_is_already_over_if_the_sensor_has_been_worn_since()
    {
        _store.File(
            On("wear/wrist-left", """
                {"site":"wrist-left","time":"2026-03-20T11:00:00Z","state":"worn","mounting":"+x+z","mountingSource":"assumed"}
                """),
            On("record/alert", Record(1, "alert", """{"code":"sensor-unworn","message":"","site":"wrist-left"}""")),
            On("record/alert", Record(2, "alert", """{"code":"sensor-unworn","message":"","site":"wrist-right"}""")));

        Assert.Equal("Right wrist: not worn", Assert.Single(_store.Overview()[0].Attention).Text);
    }

    [Fact]
    public void A_rejected_record_counts_as_lost_and_can_be_asked_for_again()
    {
        _store.File(DayArrival(1, "{}"), DayArrival(1, "{}"));
        Assert.Equal((0, 1), (_store.Gateway().Missing, _store.Gateway().Lost));

        _store.Change(changes => changes.AskAgain(new(Sample.Gateway)));
        Assert.Equal(1, _store.Gateway().Missing);

        _store.File(DayArrival(1, Day(1, 80)), DayArrival(1, "{}"));
        Assert.Equal((0, 0, 1), (_store.Gateway().Missing, _store.Gateway().Lost, _store.View().Days.Count));
    }

    [Fact]
    public void Replacing_a_gateway_is_logged_and_the_old_ones_backlog_can_be_accepted_without_displacing_the_new()
    {
        _store.Change(changes => changes.Assign(new("home-2", Sample.Patient)));
        _store.File(DayArrival(1, Day(1, 80)));
        Assert.Equal([Sample.Patient], _store.Gateway().AssignedElsewhere);

        _store.Change(changes => changes.AcceptHeld(new(Sample.Gateway, Sample.Patient)));

        Assert.Equal((1, "home-2"), (_store.View().Days.Count, _store.View().Row.Gateway!.Id));
        Assert.Equal(1, _store.Count("audit WHERE patient = 'p-1' AND action = 'Unassigned gateway home-1'"));
    }

    private static ReceivedMessage Simulated(ReceivedMessage record) =>
        record with { Payload = [.. """{"simulated":true,"""u8, .. record.Payload[1..]] };
}
