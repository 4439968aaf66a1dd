package mlx.client;

/** The server could not be reached, started or trusted. */
public final class ClientException extends RuntimeException {
  private final String remedy;

  ClientException(String problem, String remedy) {
    super(problem);
    this.remedy = remedy;
  }

  /** What to do about it. */
  public String remedy() {
    return remedy;
  }
}
