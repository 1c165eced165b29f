using System.Globalization;
using System.Text.Json;
using Gateway.Messages;

namespace Gateway.Worker.Tests.Delivery;

/// <summary>
/// Each round starts the real gateway, plays it a recording, lets one thing go wrong, and stops or kills it. At the end the
/// clinic is held to what was played. ROUNDS and SEED in the environment make this the long run.
/// </summary>
public sealed class FaultRunTests : Trial
{
    /// <summary>The open minute is saved this often.</summary>
    private const int MostLostInCrashS = 8;

    /// <summary>Rounds share days, and every third begins just before midnight.</summary>
    private static readonly TimeSpan RoundEvery = TimeSpan.FromHours(8);

    private readonly List<Round> _rounds = [];
    private readonly List<(string Gateway, string Patient)> _pairings = [];
    private Random _random = null!;
    private int _recordedUseS;

    private enum Fault { Syncs, Reads, FullDisk, ClockAhead, ClockBehind, NewId, NewPatient, Restore, BrokerRestart, KillInFault }

    [Fact]
    public async Task Whatever_goes_wrong_the_clinic_ends_with_the_seconds_of_use_that_were_played_and_none_twice()
    {
        static int Setting(string name, int usual) =>
            Environment.GetEnvironmentVariable(name) is { } text ? int.Parse(text, CultureInfo.InvariantCulture) : usual;
        var kinds = Enum.GetValues<Fault>();
        (var count, _random) = (Setting("ROUNDS", kinds.Length), new Random(Setting("SEED", 1)));
        _recordedUseS = await AnalyseAsync();
        await Clinic.StartAsync();
        await PairAsync("home-0", "p-0");

        var firstUtc = Morning.Date - RoundEvery * count;
        for (var number = 0; number < count; number++)
        {
            if (number % kinds.Length == 0)
            {
                _random.Shuffle(kinds);
                Clinic.BackUp();
            }

            // Rounds that a step of a day lays over each other differ by some seconds, or their records would be the very same.
            var startUtc = firstUtc + RoundEvery * number - TimeSpan.FromSeconds(8 * (1 + number % 7));
            _rounds.Add(await PlayAsync(kinds[number % kinds.Length], number, startUtc));
        }

        Home.Machine.Fail(CardFault.None);
        await PairAsync(Home.Id, "p-next");
        await Home.StartAsync(Morning.AddDays(1));
        await DeliveredAsync();
        foreach (var held in Clinic.Select("SELECT gateway || ' ' || patient FROM held").Select(pair => pair.Split(' ')))
            await Clinic.PostAsync("api/gateways/accept", new { gateway = held[0], patient = held[1] });
        await JudgeAsync();
    }

    /// <summary>The same stages with no journal, broker or clinic. All but the filters' first seconds must be use.</summary>
    private async Task<int> AnalyseAsync()
    {
        using var folder = new TempDirectory();
        using var analysis = ChildProcess.Gateway(
            ["analyze", "--sensor", $"wrist-left={Home.Recording}", "--affected", "left", "--out", folder.Path]);
        Assert.True(await analysis.ExitAsync() == 0, analysis.Output);
        var useS = UseS(File.ReadLines(folder.PathOf("records.jsonl")).Select(line => JsonElement.Parse(line)));
        Assert.InRange(useS, TrialGateway.RecordingS - 6, TrialGateway.RecordingS);
        return useS;
    }

    private Task PairAsync(string gateway, string patient)
    {
        _pairings.Add((Home.Id, Home.Patient) = (gateway, patient));
        return Clinic.AssignAsync(gateway, patient);
    }

    private async Task<Round> PlayAsync(Fault fault, int number, DateTime startUtc)
    {
        if (fault == Fault.NewId) await PairAsync($"home-{number + 1}", Home.Patient);
        if (fault == Fault.NewPatient) await PairAsync(Home.Id, $"p-{_random.Next(number + 2)}");
        var isUnread = fault == Fault.Reads && number > 0;
        Home.Machine.Fail(isUnread ? CardFault.Reads : CardFault.None);
        await Home.StartAsync(startUtc);
        var round = new Round(fault, Home.Patient, startUtc) { LeastS = _recordedUseS, MostS = _recordedUseS };
        if (isUnread)
        {
            // The gateway starts afresh once it can read, and so does its replay.
            await RecoverFromReadsAsync();
            return round with { LeastS = 2 * _recordedUseS, MostS = 2 * _recordedUseS };
        }

        await Home.PlayAsync(_random.Next(5, 50));
        await InjectAsync(fault);
        if (fault != Fault.KillInFault && _random.Next(3) == 0)
        {
            await Home.PlayToEndAsync();
            await Home.StopAsync();
            return round;
        }

        // What comes after the last answer may be lost: the kill is at a moment that nothing waits for.
        var savedS = Home.LiveUseS;
        Assert.Equal("True", (await Home.SendPlanAsync(60)).At("ok"));
        if (fault == Fault.KillInFault) Home.Machine.Fail(_random.Next(2) == 0 ? CardFault.Syncs : CardFault.Full);
        Home.Machine.Skip(_random.Next(fault == Fault.KillInFault ? 70 : 10));
        await Task.Delay(_random.Next(200));
        Home.Kill();
        var playedS = (int)(Home.Machine.NowUtc - startUtc).TotalSeconds + 1;
        return round with { LeastS = savedS - MostLostInCrashS, MostS = Math.Min(playedS, _recordedUseS), SeenS = Home.LiveUseS };
    }

    private async Task RecoverFromReadsAsync()
    {
        await Home.PlayToEndAsync();
        Home.Machine.Fail(CardFault.None);
        var firstS = Home.LiveUseS;
        await Home.PlayUntilAsync(() => Home.LiveUseS > firstS, "a fresh start");
        await Home.PlayToEndAsync();
        await Home.StopAsync();
    }

    private async Task InjectAsync(Fault fault)
    {
        switch (fault)
        {
            case Fault.Syncs or Fault.FullDisk:
                Home.Machine.Fail(fault == Fault.Syncs ? CardFault.Syncs : CardFault.Full);
                await Home.PlayUntilJournalIsAsync(JournalStates.Failing, JournalStates.Full);
                await Home.PlayAsync(_random.Next(70));
                Home.Machine.Fail(CardFault.None);
                await Home.PlayUntilJournalIsAsync(JournalStates.Ok);
                break;
            case Fault.ClockAhead or Fault.ClockBehind:
                var step = TimeSpan.FromHours(_random.GetItems([5, 24, 730 * 24], 1)[0] * (fault == Fault.ClockAhead ? 1 : -1));
                Home.Machine.Step(step);
                await Home.PlayAsync(_random.Next(70, 100));
                Home.Machine.Step(-step);
                await Home.PlayAsync(80);
                break;
            case Fault.Restore:
                // A clinician redoes the assignments that the backup lacks.
                await Clinic.RestoreAsync();
                foreach (var (gateway, patient) in _pairings.TakeLast(5)) await Clinic.AssignAsync(gateway, patient);
                break;
            case Fault.BrokerRestart:
                // Killed, it forgets what it has acknowledged and not passed on.
                Broker.Stop();
                Home.Machine.Skip(_random.Next(60));
                await Broker.StartAgainAsync();
                var heard = Home.Wire.On(Topics.LiveUse).Count;
                await Eventually.True(
                    () => Home.Wire.On(Topics.LiveUse).Count > heard + 1, "the link", () => Home.Process.Output);
                break;
        }
    }

    private async Task JudgeAsync()
    {
        var minutes = Clinic
            .Select("SELECT json FROM records WHERE kind = 'use-minute' AND patient <> 'p-next' ORDER BY stream, seq")
            .ConvertAll(json => JsonElement.Parse(json));
        Assert.DoesNotContain(minutes.CountBy(one => (one.At("time"), one.At("data.startS"))), copies => copies.Value > 1);

        var storedS = UseByRound(minutes);
        Assert.All(_rounds, round => Assert.InRange(storedS.GetValueOrDefault(round), round.LeastS, round.MostS));
        foreach (var rounds in _rounds.GroupBy(round => round.Patient))
        {
            var days = (await Clinic.DaysAsync(rounds.Key)).FindAll(day => UseS(day) > 0);
            Assert.Equal((rounds.Key, rounds.Sum(storedS.GetValueOrDefault)), (rounds.Key, days.Sum(UseS)));
            var dates = rounds.SelectMany(round => new[] { round.StartUtc, round.StartUtc.AddHours(1) });
            Assert.Empty(days.Select(day => $"{day["date"]}").Except(dates.Select(utc => $"{utc:yyyy-MM-dd}")));
        }

        var (kills, stops) = (_rounds.FindAll(round => round.SeenS is not null), _rounds.FindAll(round => round.SeenS is null));
        int Lost(Round round) => Math.Max(0, round.SeenS!.Value - storedS.GetValueOrDefault(round));
        int? MostLost(bool isCardFailing) =>
            kills.Where(round => (round.Fault == Fault.KillInFault) == isCardFailing).Max(round => (int?)Lost(round));
        TestContext.Current.TestOutputHelper!.WriteLine(
            $"{_rounds.Count} rounds, {storedS.Values.Sum()} s of use in minutes and in days. {stops.Count} clean stops: "
            + $"{stops.Sum(storedS.GetValueOrDefault)} of {stops.Sum(round => round.MostS)} s. {kills.Count} kills: "
            + $"{kills.Sum(Lost)} s that were seen live are lost; at most "
            + $"{MostLost(isCardFailing: false)} s in one on a sound card, {MostLost(isCardFailing: true)} s on a failing one.");
    }

    /// <summary>A run of the gateway is a chain of minutes on its steady clock. Its first is dated before any step.</summary>
    private Dictionary<Round, int> UseByRound(List<JsonElement> minutes)
    {
        var (useS, nextS, round) = (new Dictionary<Round, int>(), -1L, _rounds[0]);
        foreach (var minute in minutes)
        {
            var (data, time) = (minute.GetProperty("data"), minute.GetProperty("time").GetDateTime());
            if (data.GetProperty("startS").GetInt64() != nextS)
                round = Assert.Single(_rounds, one => (time - one.StartUtc).Duration() < TimeSpan.FromHours(2));
            Assert.Equal(round.Patient, minute.At("patient"));
            useS[round] = useS.GetValueOrDefault(round) + UseS([minute]);
            nextS = data.GetProperty("startS").GetInt64() + data.GetProperty("durationS").GetInt32();
        }

        return useS;
    }

    private sealed record Round(Fault Fault, string Patient, DateTime StartUtc)
    {
        /// <summary>The seconds of use that must reach the clinic.</summary>
        public int LeastS { get; init; }

        /// <summary>Those that were played.</summary>
        public int MostS { get; init; }

        /// <summary>Those that had been seen live at the kill; null after a clean stop.</summary>
        public int? SeenS { get; init; }
    }
}
