<?xml version="1.0" encoding="UTF-8"?>
<project xmlns="http://maven.apache.org/POM/4.0.0"
         xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance"
         xsi:schemaLocation="http://maven.apache.org/POM/4.0.0 https://maven.apache.org/xsd/maven-4.0.0.xsd">
  <modelVersion>4.0.0</modelVersion>

  <parent>
    <groupId>mlx</groupId>
    <artifactId>mlx-parent</artifactId>
    <version>0.1.0</version>
  </parent>
  <artifactId>mlx-runtime</artifactId>
  <description>Scores raw rows with an mlx model, without Spark.</description>

  <dependencies>
    <!-- The version that Spark uses, since the two share a class path in mlx. -->
    <dependency>
      <groupId>com.fasterxml.jackson.core</groupId>
      <artifactId>jackson-databind</artifactId>
      <version>2.21.2</version>
    </dependency>
    <dependency>
      <groupId>commons-codec</groupId>
      <artifactId>commons-codec</artifactId>
      <version>1.22.0</version>
    </dependency>
  </dependencies>
</project>
