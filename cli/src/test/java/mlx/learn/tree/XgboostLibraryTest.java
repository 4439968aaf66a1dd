package mlx.learn.tree;

import static org.junit.jupiter.api.Assertions.assertTrue;

import ml.dmlc.xgboost4j.java.XGBoostError;
import mlx.runtime.common.MlxException;
import org.junit.jupiter.api.Test;

class XgboostLibraryTest {
  @Test
  void aFailedAllocationGivesItsCauseAndARemedy() {
    MlxException failure = XgboostLibrary.failed(new XGBoostError("std::bad_alloc"));

    assertTrue(failure.problem().contains("ran out of memory"), failure::problem);
    assertTrue(failure.remedy().contains("MLX_MEMORY"), failure::remedy);
  }
}
