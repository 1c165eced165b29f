namespace Gateway.Web;

/// <summary>A request that the person who made it can mend. The message says what is wrong and what to do.</summary>
internal sealed class RefusedException(string message, int httpStatus = 400, Exception? cause = null)
    : Exception(message, cause)
{
    public int HttpStatus => httpStatus;
}
