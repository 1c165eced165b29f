using Gateway.Motion;

namespace Gateway.Pipeline;

/// <summary>
/// Turns moments into results. It is driven by sample time alone, on one thread, so a recording and a live sensor give the
/// same results however their samples were batched.
/// </summary>
internal interface IMeasure
{
    /// <summary>Called for every tick in order. It allocates nothing unless it has a result to give.</summary>
    void Update(Moment moment);

    /// <summary>No more moments will come: give whatever is still open.</summary>
    void Finish();
}
