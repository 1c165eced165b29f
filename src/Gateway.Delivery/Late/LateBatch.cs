using Gateway.Motion;

namespace Gateway.Delivery.Late;

/// <summary>The pieces that one late run works off: those that begin on one day. Times are Unix seconds.</summary>
internal sealed class LateBatch
{
    /// <summary>A longer gap ends a stillness anyway.</summary>
    private const double LongestHoleS = 60;

    private readonly int _leadInS;

    /// <param name="ready">At least one.</param>
    /// <param name="dateOf">The patient's date at a time.</param>
    /// <param name="leadInS">How much of the time before is wanted too.</param>
    public LateBatch(IEnumerable<Piece> ready, Func<double, DateOnly> dateOf, int leadInS)
    {
        var inOrder = ready.OrderBy(piece => piece.FirstS).ToList();
        var first = inOrder[0];

        // A guessed time says nothing of what the other sensors did meanwhile.
        (TimeUnsure, _leadInS) = (first.Header.TimeUnsure, leadInS);
        Pieces = MountedAlike(inOrder.Where(piece => piece.Header.TimeUnsure == TimeUnsure
            && (!TimeUnsure || piece.Site == first.Site) && dateOf(piece.FirstS) == dateOf(first.FirstS)));
        (FromS, UntilS) = (first.FirstS, Pieces.Max(piece => piece.LastS) + 0.001);
    }

    public List<Piece> Pieces { get; }

    public bool TimeUnsure { get; }

    public double FromS { get; }

    public double UntilS { get; }

    /// <summary>
    /// How far its run reads. If what follows it came first, the run goes on into that, since only the time after a stillness
    /// shows that the sensor was off. What is still waiting will have a run of its own for that.
    /// </summary>
    public double EndS(IEnumerable<Piece> waiting, IEnumerable<Piece> worked)
    {
        bool GoesOn(Piece piece, double withinS) => piece.LastS > UntilS && piece.FirstS < UntilS + withinS;
        var isFollowed = worked.Any(piece => GoesOn(piece, LongestHoleS) && Pieces.Exists(own => own.Site == piece.Site));
        return isFollowed && !TimeUnsure && !waiting.Any(piece => GoesOn(piece, _leadInS)) ? UntilS + _leadInS : UntilS;
    }

    /// <summary>By site, its own pieces first, and then those of the others that give its lead-in or its other sensors.</summary>
    public ILookup<Site, Piece> Among(IEnumerable<Piece> others, double endS) => MountedAlike(Pieces
        .UnionBy(
            others.Where(
                piece => !TimeUnsure && !piece.Header.TimeUnsure && piece.LastS > FromS - _leadInS && piece.FirstS < endS)
                .OrderByDescending(piece => piece.FirstS),
            piece => piece.Path))
        .ToLookup(piece => piece.Site);

    /// <summary>A run has one mounting for a site: that of the first piece.</summary>
    private static List<Piece> MountedAlike(IEnumerable<Piece> pieces) =>
    [
        .. pieces.GroupBy(piece => piece.Site)
            .SelectMany(site => site.Where(piece => piece.Header.Mounting == site.First().Header.Mounting)),
    ];
}
