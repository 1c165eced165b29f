using Gateway.Messages;

namespace Gateway.Measures.Assessments.Ladder;

/// <summary>Ranks tasks by how far they are done from the healthy way (Allen 2020).</summary>
internal static class TaskRanking
{
    /// <param name="attempts">One arm's, oldest first. The latest of each task counts.</param>
    /// <param name="reference">How healthy people do the tasks.</param>
    /// <param name="onOffer">The tasks that may be suggested, in the order in which to try new ones.</param>
    public static TaskLadder ForArm(IReadOnlyList<Attempt> attempts, HealthyReference reference, IReadOnlyList<string> onOffer)
    {
        var rungs = attempts.GroupBy(attempt => attempt.Task).Select(task => Rung([task.Last()], reference));
        return Build(rungs, reference, onOffer) with { Side = attempts.Count > 0 ? attempts[^1].Side : null };
    }

    /// <summary>The same for a group, from the attempts of one arm of each person.</summary>
    public static TaskLadder ForGroup(
        IEnumerable<IReadOnlyList<Attempt>> people, HealthyReference reference, IReadOnlyList<string> onOffer)
    {
        var rungs = people
            .SelectMany(attempts => attempts.GroupBy(attempt => attempt.Task).Select(task => task.Last()))
            .GroupBy(attempt => attempt.Task)
            .Select(task => Rung([.. task], reference) with
            {
                People = task.Count(),
                NotCompleted = task.Count(attempt => attempt.Means is null),
            });
        return Build(rungs, reference, onOffer);
    }

    private static TaskLadder Build(IEnumerable<LadderRung> unordered, HealthyReference reference, IReadOnlyList<string> onOffer)
    {
        var rungs = unordered
            .OrderBy(rung => rung.State == RungStates.NotCompleted)
            .ThenBy(rung => rung.Distance ?? double.MaxValue)
            .ThenBy(rung => rung.Task, StringComparer.Ordinal)
            .ToList();

        // The easiest task that still needs practice, else one not yet tried, else the one failed longest ago.
        IEnumerable<string> candidates =
        [
            .. rungs.Where(rung => rung.State == RungStates.Practise).Select(rung => rung.Task),
            .. onOffer.Where(task => reference.Find(task) is not null).Except(rungs.Select(rung => rung.Task)),
            .. rungs.Where(rung => rung.State == RungStates.NotCompleted).OrderBy(rung => rung.Time).Select(rung => rung.Task),
        ];
        return new()
        {
            Reference = reference.Id,
            Simulated = reference.Simulated,
            Rungs = rungs,
            NextTask = candidates.FirstOrDefault(onOffer.Contains),
        };
    }

    /// <summary>One task's rung, from one attempt by each person.</summary>
    private static LadderRung Rung(List<Attempt> attempts, HealthyReference reference)
    {
        var rung = new LadderRung
        {
            Task = attempts[0].Task,
            State = RungStates.NotCompleted,
            Time = attempts.Max(attempt => attempt.Time),
        };
        var completed = attempts.Select(attempt => attempt.Means).OfType<IReadOnlyDictionary<string, double>>().ToList();
        if (completed.Count == 0) return rung;

        var healthy = reference.Find(rung.Task);
        var measures = healthy?.Measures.Keys.Where(measure => completed.Any(means => means.ContainsKey(measure))).ToList() ?? [];
        if (healthy is null || measures.Count == 0) return rung with { State = RungStates.Unranked };

        var failures = attempts.Count - completed.Count;
        var distance = HealthyTask.Distance(measures.Select(measure => Centre(healthy, measure, completed, failures)));
        var healthyWithin = healthy.HealthyWithin(measures);
        return rung with
        {
            State = distance <= healthyWithin && failures == 0 ? RungStates.Mastered : RungStates.Practise,
            Distance = Math.Round(distance, 2),
            HealthyWithin = Math.Round(healthyWithin, 2),
            Measures = measures.Count,
        };
    }

    /// <summary>The mean z-score. Whoever did not complete the task is given that of the person furthest from healthy.</summary>
    private static double Centre(
        HealthyTask healthy, string measure, List<IReadOnlyDictionary<string, double>> completed, int failures)
    {
        var scores = completed.Where(means => means.ContainsKey(measure)).Select(means => healthy.ZScore(measure, means[measure]))
            .ToList();
        return scores.Concat(Enumerable.Repeat(scores.MaxBy(Math.Abs), failures)).Average();
    }
}
