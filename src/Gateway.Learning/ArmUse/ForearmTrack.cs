using Gateway.Motion.ArmUse;

namespace Gateway.Learning.ArmUse;

/// <summary>One wrist's windows, made ready for <see cref="Gmac"/>. It answers exactly as it does live.</summary>
internal sealed class ForearmTrack
{
    private readonly ForearmMovement?[] _movements;

    public ForearmTrack(Dictionary<long, LabelledWindow> windows)
    {
        // Of a break, only as much is played as it takes to empty the history.
        Seconds =
        [
            .. windows.Keys.Select(number => number / UseWindow.PerSecond).Distinct()
                .SelectMany(second => Enumerable.Range(0, 2 + ForearmHistory.ForgottenAfterS).Select(later => second + later))
                .Distinct().Order(),
        ];
        var history = new ForearmHistory();
        _movements =
        [
            .. from second in Seconds
               from quarter in Enumerable.Range(0, UseWindow.PerSecond)
               select history.Add(
                   windows.TryGetValue(second * UseWindow.PerSecond + quarter, out var labelled) ? labelled.Window : null),
        ];
    }

    /// <summary>In rising order.</summary>
    public long[] Seconds { get; }

    /// <summary>An answer for each of <see cref="Seconds"/>.</summary>
    public bool?[] Judge(GmacSettings settings)
    {
        var (gmac, answers) = (new Gmac(settings), new bool?[Seconds.Length]);
        for (var i = 0; i < answers.Length; i++)
        {
            foreach (var movement in _movements.AsSpan(i * UseWindow.PerSecond, UseWindow.PerSecond)) gmac.Update(movement);
            answers[i] = gmac.EndSecond();
        }

        return answers;
    }
}
